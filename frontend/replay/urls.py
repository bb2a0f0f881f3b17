from datetime import date

from django.urls import path, register_converter

from frontend.replay import views


class DayConverter:
    regex = "2[0-9]{3}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


register_converter(DayConverter, "day")

app_name = "replay"
urlpatterns = [
    path("", views.index, name="index"),
    path("rounds/<int:pk>/", views.round_page, name="round"),
    path("rounds/<int:pk>/offline/", views.round_file, name="offline"),
    path("days/<day:day>/", views.day_page, name="day"),
    path("days/<day:day>/offline/", views.day_file, name="offline-day"),
]
