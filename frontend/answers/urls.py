from django.urls import path

from frontend.answers import views

app_name = "answers"
urlpatterns = [
    path("", views.index, name="index"),
    path("<slug:question>/", views.detail, name="detail"),
    path("<slug:question>/answer.csv", views.download, {"format": "csv"}, name="csv"),
    path("<slug:question>/answer.xlsx", views.download, {"format": "xlsx"}, name="xlsx"),
]
