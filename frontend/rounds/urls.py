from django.urls import path

from frontend.rounds import views

app_name = "rounds"
urlpatterns = [
    path("", views.index, name="index"),
    path("import/", views.import_case, name="import"),
    path("verify/", views.verify_file, name="verify-file"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/progress/", views.progress, name="progress"),
    path("<int:pk>/menus/", views.menus, name="menus"),
    path("<int:pk>/terms/", views.terms, name="terms"),
    path("<int:pk>/receipts/", views.receipts, name="receipts"),
    path("<int:pk>/verify/", views.verify, name="verify"),
    path("<int:pk>/files/<str:name>", views.export, name="export"),
]
