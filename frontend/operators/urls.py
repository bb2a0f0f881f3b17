from collections.abc import Callable

from django.http import HttpResponse
from django.urls import URLPattern, path

from frontend.access import for_operators
from frontend.alarms.views import divert
from frontend.live import views as live
from frontend.operators.views import (
    batches,
    board,
    editor,
    fleet,
    history,
    overview,
    rebooking,
    reservations,
    statement,
    timetable_sheets,
    timetables,
    trips,
)
from frontend.reports import views as reports


def _downloads(route: str, view: Callable[..., HttpResponse], name: str) -> list[URLPattern]:
    return [path(f"{route}.{kind}", view, {"kind": kind}, name=f"{name}-{kind}") for kind in ("csv", "xlsx")]


app_name = "desk"
urlpatterns = [
    path("", board.index, name="index"),
    path("trips/change/", board.many, name="trips-change"),
    path("trips/new/", trips.form, name="trip-new"),
    path("trips/new/check/", trips.check, name="trip-check"),
    path("trips/<int:trip_id>/", trips.detail, name="trip"),
    path("trips/<int:trip_id>/change/", trips.form, name="trip-change"),
    path("trips/<int:trip_id>/change/check/", trips.check, name="trip-check"),
    path("trips/<int:trip_id>/withdraw/", trips.withdraw, name="trip-withdraw"),
    path("timetables/", timetables.index, name="timetables"),
    path("timetables/new/", timetables.form, name="timetable-new"),
    path("timetables/new/check/", timetables.check, name="timetable-check"),
    path("timetables/<int:timetable_id>/", timetables.form, name="timetable"),
    path("timetables/<int:timetable_id>/check/", timetables.check, name="timetable-check"),
    path("timetables/<int:timetable_id>/end/", timetables.end, name="timetable-end"),
    path("timetables/upload/", timetable_sheets.upload, name="timetable-upload"),
    path("timetables/upload/confirm/", timetable_sheets.confirm, name="timetable-confirm"),
    *_downloads("timetables/timetables", timetable_sheets.template, "timetables"),
    path("aircraft/", overview.index, name="bidding"),
    path("state/", overview.state, name="state"),
    path("capacity/", overview.capacity, name="capacity"),
    path("aircraft/<slug:registration>/menu/", editor.menu, name="menu"),
    path("aircraft/<slug:registration>/menu/check/", editor.check, name="check"),
    path("aircraft/<slug:registration>/menu/withdraw/", editor.withdraw, name="withdraw"),
    path("menus/", history.index, name="history"),
    path("menus/<slug:receipt>/", history.version, name="receipt"),
    path("copy/", batches.copy, name="copy"),
    path("upload/", batches.upload, name="upload"),
    *_downloads("upload/menus", batches.template, "menus"),
    path("review/", batches.review, name="review"),
    path("reservations/", reservations.index, name="reservations"),
    path("reservations/<int:reservation_id>/cost/", reservations.cost, name="cost"),
    path("reservations/<int:reservation_id>/give-back/", reservations.give_back, name="give-back"),
    path("reservations/<int:reservation_id>/rebook/", rebooking.rebook, name="rebook"),
    path("flights/<int:flight_id>/", reports.flight, name="flight"),
    path("flights/<int:flight_id>/report/", reports.tap, name="tap"),
    path("flights/upload/", reports.upload, name="reports-upload"),
    *_downloads("flights/reports", reports.template, "reports"),
    path("flights/<int:flight_id>/divert/", for_operators(divert), name="divert"),
    path("statement/", statement.index, name="statement"),
    *_downloads("statement/statement", statement.export, "statement"),
    path("map/", live.desk, name="map"),
    path("fleet/", fleet.index, name="fleet"),
    path("fleet/aircraft/<slug:registration>/", fleet.aircraft, name="aircraft"),
    path("fleet/aircraft/<slug:registration>/retire/", fleet.retire, name="retire"),
    path("fleet/applications/<int:application_id>/withdraw/", fleet.withdraw, name="withdraw-application"),
    path("fleet/aircraft/<slug:registration>/ground/", fleet.ground, name="ground"),
    path("fleet/aircraft/<slug:registration>/release/", fleet.release, name="release"),
    path("fleet/aircraft/<slug:registration>/swap/", fleet.swap, name="swap"),
    path("fleet/upload/", fleet.upload, name="fleet-upload"),
    path("fleet/upload/confirm/", fleet.confirm, name="fleet-confirm"),
    *_downloads("fleet/fleet", fleet.template, "fleet"),
]
