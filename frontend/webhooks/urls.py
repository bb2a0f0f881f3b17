from django.urls import path

from frontend.webhooks import views

app_name = "webhooks"
urlpatterns = [
    path("", views.index, name="index"),
    path("<int:webhook_id>/", views.detail, name="detail"),
    path("<int:webhook_id>/progress/", views.progress, name="progress"),
    path("<int:webhook_id>/test/", views.test, name="test"),
    path("<int:webhook_id>/remove/", views.remove, name="remove"),
]
