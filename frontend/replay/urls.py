from django.http import HttpResponse
from django.urls import path

app_name = "replay"
urlpatterns = [path("", lambda request: HttpResponse(), name="index")]
