from django.http import HttpResponse
from django.urls import path

app_name = "tokens"
urlpatterns = [path("", lambda request: HttpResponse(), name="index")]
