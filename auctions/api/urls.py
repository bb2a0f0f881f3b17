"""Every path of the API, with the handler of each method."""

from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from auctions.api.resources.aircraft import Aircraft
from auctions.api.resources.menus import Menus
from auctions.api.resources.results import Results
from auctions.api.resources.rounds import Rounds
from auctions.api.views import Resource, Unknown

ROUND = "rounds/<int:round_id>/"


def route(pattern: str, resource: type[Resource], **handlers: Any) -> URLPattern:
    name = f"{resource.__name__}-{next(iter(handlers.values()))}".lower().replace("_", "-")
    return path(pattern, resource.as_view(handlers), name=name)


app_name = "api"
urlpatterns = [
    route("rounds/", Rounds, get="list", post="open"),
    route(ROUND, Rounds, get="read"),
    route(ROUND + "close/", Rounds, post="close"),
    route(ROUND + "retry/", Rounds, post="retry"),
    route(ROUND + "publish/", Rounds, post="publish"),
    route(ROUND + "cancel/", Rounds, post="cancel"),
    route("aircraft/", Aircraft, get="list"),
    route(ROUND + "menus/", Menus, get="list", post="file"),
    route(ROUND + "menus/<slug:registration>/", Menus, get="read", delete="withdraw"),
    route(ROUND + "menus/<slug:registration>/history/", Menus, get="history"),
    route(ROUND + "batch/", Menus, post="file_many"),
    route(ROUND + "result/", Results, get="read"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("<path:unknown>", Unknown.as_view(), name="unknown"),
]
