from django.urls import include, path

from frontend import first_administrator, views

handler500 = "vertiport_site.errors.server_error"
urlpatterns = [
    path("", views.home, name="home"),
    path("start/<str:key>/", first_administrator.page, name="first-administrator"),
    path("notices/", views.notices, name="notices"),
    path("account/", include("frontend.account.urls")),
    path("account/tokens/", include("frontend.tokens.urls")),
    path("account/webhooks/", include("frontend.webhooks.urls")),
    path("desk/", include("frontend.operators.urls")),
    path("administration/", include("frontend.administration.urls")),
    path("books/fees/", include("frontend.fees.urls")),
    path("books/", include("frontend.books.urls")),
    path("alarms/", include("frontend.alarms.urls")),
    path("maps/", include("frontend.maps.urls")),
    path("rounds/", include("frontend.rounds.urls")),
    path("live/", include("frontend.live.urls")),
    path("replay/", include("frontend.replay.urls")),
    path("answers/", include("frontend.answers.urls")),
    path("studies/", include("frontend.studies.urls")),
    path("api/v1/", include("auctions.api.urls")),
]
