from django.contrib.auth.views import LogoutView
from django.urls import path
from django.views.i18n import set_language

from lanes.central.api import api
from lanes.central.views import common, flags, overview, policy, proof, records, roadside, stations

urlpatterns = [
    path("", overview.overview, name="central_home"),
    path("sign-in/", common.SignInView.as_view(), name="central_sign_in"),
    path("sign-out/", LogoutView.as_view(), name="central_sign_out"),
    path("language/", set_language, name="set_language"),
    path("proof/", proof.proof, name="central_proof"),
    path("stations/new/", stations.edit_station, name="central_new_station"),
    path("stations/<int:station_id>/", stations.station, name="central_station"),
    path("stations/<int:station_id>/edit/", stations.edit_station, name="central_edit_station"),
    path("stations/<int:station_id>/parameters/", policy.parameters, name="central_station_parameters"),
    path("stations/<int:station_id>/accounts/new/", stations.account, name="central_new_account"),
    path("stations/<int:station_id>/accounts/<int:account_id>/", stations.account, name="central_account"),
    path("lanes/<int:lane_id>/", stations.lane, name="central_lane"),
    path("lanes/<int:lane_id>/files/<slug:sha256>", records.file, name="central_file"),
    path("records/", records.search, name="central_search"),
    path("records/<int:record_id>/", records.record, name="central_record"),
    path("records/<int:record_id>/sealed.json", records.as_sealed, name="central_sealed"),
    path("flags/", flags.flags, name="central_flags"),
    path("flags/<int:flag_id>/", flags.flag, name="central_flag"),
    path("roadside/", roadside.repeaters, name="central_roadside"),
    path("roadside/vehicle/", roadside.vehicle, name="central_vehicle"),
    path("set-up/", policy.settings, name="central_settings"),
    path("set-up/parameters/", policy.parameters, name="central_parameters"),
    path("set-up/rules/", policy.rules, name="central_rules"),
    path("set-up/rules/<slug:method>/", policy.choose_rules, name="central_choose_rules"),
    path("set-up/notices/", policy.notices, name="central_notices"),
    path("set-up/officers/", policy.officers, name="central_officers"),
    path("set-up/officers/new/", policy.officer, name="central_new_officer"),
    path("set-up/officers/<int:officer_id>/", policy.officer, name="central_officer"),
    path("log/", overview.acts, name="central_acts"),
    path("log/look-ups/", overview.look_ups, name="central_look_ups"),
    path("api/central/v1/", api.urls),
]
