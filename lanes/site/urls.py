from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from lanes.evaporative import urls as evaporative
from lanes.inspections.views import check_in, records, tablet
from lanes.office import checks, maintenance, ports, runs, simulated, staff, start, stock, today
from lanes.oversight import views as oversight
from lanes.roadside import urls as roadside
from lanes.roadside.api.routes import api
from lanes.screens import pairing
from lanes.screens import views as screens
from lanes.site import views
from lanes.station import views as station
from lanes.training import views as training
from lanes.uplink import views as uplink

handler400, handler500 = "lanes.ledger.full_disk.bad_request", "lanes.ledger.full_disk.server_error"

urlpatterns = [
    path("", views.home, name="home"),
    path("sign-in/", start.SignInView.as_view(), name="sign_in"),
    path("sign-in/lift/", start.lift_here, name="lift_here"),
    path("start/", start.start, name="start"),
    path("menu/", start.menu, name="menu"),
    path("may-print/", start.may_print, name="may_print"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("language/", set_language, name="set_language"),
    path("kiosk/", screens.kiosk, name="kiosk"),
    path("pair/", pairing.pair, name="pair"),
    path("trust/", pairing.trust, name="trust"),
    path("trust/emlane.crt", pairing.certificate, name="lane_certificate"),
    path("tablet/", tablet.tablet, name="tablet"),
    path("tablet/panel/", tablet.panel, name="panel"),
    path("tablet/queue/", tablet.queue, name="queue"),
    path("tablet/queue/<int:check_in_id>/begin/", tablet.begin, name="begin"),
    path("tablet/queue/<int:check_in_id>/remove/", check_in.remove, name="remove_check_in"),
    path("tablet/answer/", tablet.answer, name="answer"),
    path("tablet/stop/", tablet.stop, name="stop"),
    path("tablet/call-off/", tablet.call_off, name="call_off"),
    path("tablet/lift/", tablet.raise_lift, name="raise_lift"),
    path("tablet/check-in/", check_in.look_up, name="look_up"),
    path("tablet/check-in/vehicle/", check_in.vehicle, name="check_in"),
    path("tablet/check-in/preview/", check_in.preview, name="check_in_preview"),
    path("tablet/tests/<slug:number>/report/", tablet.report_status, name="report_status"),
    path("tablet/tests/<slug:number>/again/", check_in.again, name="check_in_again"),
    path("manage/", today.today, name="today"),
    path("manage/retry/", today.retry_tasks, name="retry_tasks"),
    path("manage/records/", records.search, name="records"),
    path("manage/records/export.<slug:extension>", records.export, name="export"),
    path("manage/records/<slug:number>/", records.record, name="record"),
    path("manage/records/<slug:number>/report.pdf", records.newest_pdf, name="newest_pdf"),
    path("manage/records/<slug:number>/reports/", records.reports, name="reports"),
    path("manage/records/<slug:number>/reports/<int:sequence>.pdf", records.pdf, name="pdf"),
    path("manage/records/<slug:number>/reports/<int:sequence>/print/", records.reprint, name="reprint"),
    path("manage/records/<slug:number>/issue/", records.issue, name="issue"),
    path("manage/records/<slug:number>/review/", records.review, name="review"),
    path("manage/records/<slug:number>/approve/", records.approve, name="approve"),
    path("manage/settings/", station.lane_settings, name="settings"),
    path("manage/ports/", ports.ports, name="ports"),
    path("manage/ports/act/", ports.act, name="port_act"),
    path("manage/ports/bytes/", ports.raw_bytes, name="port_bytes"),
    path("manage/ports/capture/", ports.capture, name="port_capture"),
    path("manage/referrals/<int:check_in_id>/", check_in.decide_referral, name="decide_referral"),
    path("manage/rules/", station.rule_sets, name="rule_sets"),
    path("manage/rules/<slug:method>/", station.choose_rule_set, name="choose_rule_set"),
    path("manage/screens/", screens.screens, name="screens"),
    path("manage/screens/invite/", pairing.invite_tablet, name="invite_tablet"),
    path("manage/screens/<int:screen_id>/unpair/", screens.unpair, name="unpair"),
    path("manage/parameters/", staff.parameters, name="parameters"),
    path("manage/accounts/", staff.accounts, name="accounts"),
    path("manage/accounts/new/", staff.account, name="new_account"),
    path("manage/accounts/<int:account_id>/", staff.account, name="account"),
    path("manage/accounts/lift/<slug:kind>/<int:locked_id>/", staff.lift_lock, name="lift_lock"),
    path("manage/flags/", oversight.flags, name="flags"),
    path("manage/flags/<int:flag_id>/", oversight.flag, name="flag"),
    path("maintenance/central/", uplink.link_page, name="link"),
    path("maintenance/central/enrol/", uplink.enrol, name="enrol"),
    path("maintenance/central/call/", uplink.call_now, name="call_central"),
    path("maintenance/central/unlock/", uplink.unlock, name="unlock_by_telephone"),
    path("checks/", checks.checks, name="checks"),
    path("checks/begin/<slug:name>/", checks.begin_check, name="begin_check"),
    path("checks/answer/", checks.answer_check, name="answer_check"),
    path("checks/verification/", checks.verification, name="verification"),
    path("checks/runs/", runs.search, name="check_runs"),
    path("checks/runs/<slug:number>/", runs.run, name="check_run"),
    path("checks/runs/<slug:number>/seconds.csv", runs.seconds, name="check_seconds"),
    path("checks/runs/<slug:number>/issue/", runs.issue, name="issue_check"),
    path("checks/runs/<slug:number>/<int:sequence>.pdf", runs.pdf, name="check_pdf"),
    path("checks/stock/", stock.overview, name="stock"),
    path("checks/stock/bottle/", stock.add_bottle, name="add_bottle"),
    path("checks/stock/bottle/<int:sequence>/retire/", stock.retire_bottle, name="retire_bottle"),
    path("checks/stock/certificate/", stock.add_certificate, name="add_certificate"),
    path("maintenance/", maintenance.status, name="status"),
    path("maintenance/log/", maintenance.log, name="maintenance_log"),
    path("maintenance/clock/", maintenance.clock, name="clock"),
    path("maintenance/order/", maintenance.order, name="order"),
    path("maintenance/simulator/", simulated.change_simulator, name="change_simulator"),
    path("training/", training.choose, name="training"),
    path("training/drive/", training.drive, name="training_drive"),
    path("training/result/", training.result, name="training_result"),
    path("training/report.pdf", training.report, name="training_report"),
    *roadside.urlpatterns,
    *evaporative.urlpatterns,
    path("api/roadside/v1/", api.urls),
]
