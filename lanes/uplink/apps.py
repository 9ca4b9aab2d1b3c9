from django.apps import AppConfig


class UplinkConfig(AppConfig):
    name = "lanes.uplink"

    def ready(self) -> None:
        from lanes.accounts.access import withhold_when
        from lanes.station.enrolment import is_enrolled

        withhold_when(is_enrolled)
