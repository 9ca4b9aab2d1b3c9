from django.urls import path

from lanes.roadside.views import cases, checks, equipment, imports, live, passes, reports

urlpatterns = [
    path(f"roadside/{route}", view, name=name)
    for route, view, name in (
        ("", live.live, "roadside"),
        ("passes/", passes.search, "roadside_passes"),
        ("passes/export.<slug:extension>", passes.export, "roadside_export"),
        ("passes/<int:serial>/", passes.one_pass, "roadside_pass"),
        ("passes/<int:serial>/plate/", passes.correct_plate, "roadside_plate"),
        ("passes/<int:serial>/inspection/", passes.note_inspection, "roadside_inspection"),
        ("passes/<int:serial>/pictures/", passes.attach_pictures, "roadside_pictures"),
        ("passes/<int:serial>/issue/", passes.issue, "roadside_issue_pass"),
        ("media/<slug:sha256>", passes.media, "roadside_media"),
        ("cases/", cases.search, "roadside_cases"),
        ("cases/<slug:number>/", cases.case, "roadside_case"),
        ("cases/<slug:number>/confirm/", cases.confirm, "roadside_confirm"),
        ("cases/<slug:number>/dismiss/", cases.dismiss, "roadside_dismiss"),
        ("cases/<slug:number>/issue/", cases.issue, "roadside_issue_case"),
        ("reports/of/<slug:number>/", reports.papers, "roadside_papers"),
        ("reports/<int:sequence>.pdf", reports.pdf, "roadside_pdf"),
        ("reports/<int:sequence>/print/", reports.print_out, "roadside_print"),
        ("imports/", imports.overview, "roadside_imports"),
        ("imports/upload/", imports.upload, "roadside_upload"),
        ("imports/<int:import_id>/", imports.one_import, "roadside_import"),
        ("imports/<int:import_id>/slice/", imports.upload_slice, "roadside_slice"),
        ("imports/<int:import_id>/decide/", imports.decide, "roadside_decide"),
        ("imports/<int:import_id>/bad-rows.csv", imports.bad_rows, "roadside_bad_rows"),
        ("devices/", equipment.overview, "roadside_devices"),
        ("devices/new-site/", equipment.edit_site, "roadside_new_site"),
        ("devices/site-<int:site_id>/", equipment.edit_site, "roadside_site"),
        ("devices/new-device/", equipment.add_device, "roadside_new_device"),
        ("devices/<slug:code>/", equipment.one_device, "roadside_device"),
        ("devices/<slug:code>/edit/", equipment.edit_device, "roadside_edit_device"),
        ("devices/<slug:code>/change/", equipment.change_device, "roadside_change_device"),
        ("devices/<slug:code>/move/", equipment.move, "roadside_move"),
        ("devices/<slug:code>/certificate/", equipment.add_certificate, "roadside_certificate"),
        ("devices/<slug:code>/checks/<slug:name>/", checks.check, "roadside_check"),
        ("devices/<slug:code>/shift/", live.shift, "roadside_shift"),
        ("devices/<slug:code>/calibration/", live.calibration, "roadside_calibration"),
        ("devices/<slug:code>/weather/", live.weather, "roadside_weather"),
    )
]
