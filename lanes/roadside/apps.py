from django.apps import AppConfig, apps
from django.db.models.signals import post_save


class RoadsideConfig(AppConfig):
    name = "lanes.roadside"

    def ready(self) -> None:
        from lanes.roadside.backlog import mark_inspected

        post_save.connect(mark_inspected, sender=apps.get_model("inspections", "Inspection"))
