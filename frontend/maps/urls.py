from django.urls import path

from frontend.maps import views

app_name = "maps"
urlpatterns = [
    path("tiles/<int:zoom>/<int:column>/<int:row>/", views.tile, name="tile"),
    path("layers/<int:layer_id>/", views.layer, name="layer"),
]
