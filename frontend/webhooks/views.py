"""The pages on which users add and test their webhooks, and read what was delivered."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.selectors.events import webhooks
from auctions.services.errors import RefusedError
from auctions.services.events import webhooks as services
from frontend.access import Request
from frontend.forms import add_problems, posted
from frontend.pages import paged


class WebhookForm(forms.Form):
    url = forms.CharField(
        label="Address",
        max_length=500,
        widget=forms.URLInput,
        help_text="Such as https://dispatch.example.org/events",
    )


def index(request: Request) -> HttpResponse:
    form, new = WebhookForm(posted(request)), None
    if form.is_valid():
        try:
            new = services.add_webhook(request.user, form.cleaned_data["url"], now=timezone.now())
            form = WebhookForm()
        except RefusedError as error:
            add_problems(form, error.problems)
    return render(
        request, "webhooks/index.html", {"form": form, "new": new, "webhooks": webhooks(request.user)}
    )


def detail(request: Request, webhook_id: int) -> HttpResponse:
    webhook = get_object_or_404(webhooks(request.user), pk=webhook_id)
    context = {"webhook": webhook, "page": paged(request, webhook.deliveries.all())}
    return render(request, "webhooks/detail.html", context)


def progress(request: Request, webhook_id: int) -> HttpResponse:
    webhook = get_object_or_404(webhooks(request.user), pk=webhook_id)
    return JsonResponse({"state": "testing" if webhook.test_asked_at else "done"})


@require_POST
def test(request: Request, webhook_id: int) -> HttpResponse:
    get_object_or_404(webhooks(request.user), pk=webhook_id)
    services.ask_for_test(request.user, webhook_id, now=timezone.now())
    return redirect("webhooks:detail", webhook_id)


@require_POST
def remove(request: Request, webhook_id: int) -> HttpResponse:
    get_object_or_404(webhooks(request.user), pk=webhook_id)
    services.remove_webhook(request.user, webhook_id, now=timezone.now())
    messages.success(request, "The webhook is removed.")
    return redirect("webhooks:index")
