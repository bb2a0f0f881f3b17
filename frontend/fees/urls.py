from django.urls import path

from frontend.fees import views

app_name = "fees"
urlpatterns = [
    path("", views.index, name="index"),
    path("new/", views.post, name="post"),
    path("<int:fee_id>/", views.post, name="change"),
    path("<int:fee_id>/end/", views.end, name="end"),
    path("billed/<int:entry_id>/waive/", views.waive, name="waive"),
]
