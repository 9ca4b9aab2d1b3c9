from django.apps import AppConfig
from django.utils import translation

from lanes import words


class SiteConfig(AppConfig):
    name = "lanes.site"

    def ready(self) -> None:
        words.follow(translation.get_language)
