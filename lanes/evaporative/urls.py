from django.urls import path

from lanes.evaporative.views import checks, overview, records, timeline

urlpatterns = [
    path(f"evaporative/{route}", view, name=name)
    for route, view, name in (
        ("", overview.overview, "evaporative"),
        ("deadlines/", overview.deadlines, "evaporative_deadlines"),
        ("new/", overview.new_test, "evaporative_new"),
        ("settings/", overview.enclosure_settings, "enclosure_settings"),
        ("stop/<slug:number>/", overview.stop, "evaporative_stop"),
        ("tests/<slug:number>/", timeline.one_test, "evaporative_test"),
        ("tests/<slug:number>/issue/", records.issue, "evaporative_issue"),
        ("tests/<slug:number>/trace.csv", records.trace, "evaporative_trace"),
        ("tests/<slug:number>/<int:sequence>.pdf", records.pdf, "evaporative_pdf"),
        ("results/", records.search, "evaporative_records"),
        ("checks/", checks.standings, "enclosure_checks"),
        ("checks/<slug:name>/", checks.check, "enclosure_check"),
        ("production/", checks.production_line, "production_line"),
        ("production/<slug:name>/", checks.production_test, "production_test"),
    )
]
