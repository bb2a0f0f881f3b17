from django.urls import path

from frontend.alarms import views

app_name = "alarms"
urlpatterns = [
    path("", views.index, name="index"),
    path("banner/", views.banner, name="banner"),
    path("<int:alarm_id>/", views.detail, name="detail"),
]
