from django.urls import path

from frontend.studies import explanations, views

app_name = "studies"
urlpatterns = [
    path("", views.index, name="index"),
    path("trends/", views.trends, name="trends"),
    path("rounds/<int:pk>/", views.round_studies, name="round"),
    path("rounds/<int:pk>/explain/", explanations.explain, name="explain"),
    path("rounds/<int:pk>/winning-bid/", explanations.ask_winning_bid, name="winning-bid"),
    path("<int:study_id>/", views.detail, name="detail"),
    path("<int:study_id>/progress/", views.progress, name="progress"),
]
