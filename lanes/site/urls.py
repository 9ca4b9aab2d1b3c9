from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from lanes.accounts.views import SignInView
from lanes.inspections.views import check_in, records, tablet, today
from lanes.screens import views as screens
from lanes.site import views
from lanes.station import views as station

urlpatterns = [
    path("", views.home, name="home"),
    path("sign-in/", SignInView.as_view(), name="sign_in"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("language/", set_language, name="set_language"),
    path("kiosk/", screens.kiosk, name="kiosk"),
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
    path("manage/referrals/<int:check_in_id>/", check_in.decide_referral, name="decide_referral"),
    path("manage/rules/", station.rule_sets, name="rule_sets"),
    path("manage/rules/<slug:method>/", station.choose_rule_set, name="choose_rule_set"),
    path("manage/screens/", screens.screens, name="screens"),
    path("manage/screens/<int:screen_id>/unpair/", screens.unpair, name="unpair"),
]
