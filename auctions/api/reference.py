"""The schema and its browsable reference. Both are open to anyone."""

from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from auctions.api.views import OneFormat, Unknown


@cache
def document() -> dict[str, Any]:
    """It is the same for everyone, and slow to write."""
    return SchemaGenerator().get_schema(public=True)


class SchemaView(APIView):
    authentication_classes = permission_classes = ()
    content_negotiation_class = OneFormat
    http_method_names = ["get", "head"]
    schema = None

    def get(self, request: Request) -> Response:
        return Response(document())


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


class Root(Unknown):
    def get(self, request: Request) -> HttpResponse:
        return redirect("api:docs")
