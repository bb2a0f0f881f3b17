from collections.abc import Callable

from django.http import HttpResponse
from django.urls import URLPattern, path

from frontend.operators.views import batches, editor, fleet, history, overview, reservations, statement


def _downloads(route: str, view: Callable[..., HttpResponse], name: str) -> list[URLPattern]:
    return [path(f"{route}.{kind}", view, {"kind": kind}, name=f"{name}-{kind}") for kind in ("csv", "xlsx")]


app_name = "desk"
urlpatterns = [
    path("", overview.index, name="index"),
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
    path("statement/", statement.index, name="statement"),
    *_downloads("statement/statement", statement.export, "statement"),
    path("fleet/", fleet.index, name="fleet"),
    path("fleet/aircraft/<slug:registration>/", fleet.aircraft, name="aircraft"),
    path("fleet/aircraft/<slug:registration>/retire/", fleet.retire, name="retire"),
    path("fleet/upload/", fleet.upload, name="fleet-upload"),
    path("fleet/upload/confirm/", fleet.confirm, name="fleet-confirm"),
    *_downloads("fleet/fleet", fleet.template, "fleet"),
]
