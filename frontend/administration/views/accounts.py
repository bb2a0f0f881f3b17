"""Operators, and the people who sign in."""

from django.contrib.auth import update_session_auth_hash
from django.db.models import Count, Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from auctions.models import Operator, Role, User
from auctions.selectors.accounts.access import readiness
from auctions.services.accounts.addresses import keeps_address
from auctions.services.accounts.factors import reset_factors
from auctions.services.accounts.users import save_operator, save_user
from auctions.services.edit_conflicts import as_new
from auctions.services.flights.disruptions import Decision
from auctions.services.market.configuration import update_market
from frontend.access import Request, for_administrators
from frontend.administration.changes import button, form_page
from frontend.administration.forms.accounts import FactorRuleForm, OperatorForm, UserForm
from frontend.forms import posted
from frontend.templatetags.market import when


@for_administrators
def index(request: Request) -> HttpResponse:
    operators = Operator.objects.annotate(size=Count("fleet", filter=Q(fleet__retired_at=None)))
    active = Prefetch("users", User.objects.filter(is_active=True), to_attr="active_users")
    context = {
        "operators": operators.prefetch_related(active).order_by("name"),
        "users": User.objects.filter(operator=None).prefetch_related("authenticator_set"),
    }
    return render(request, "administration/accounts/index.html", context)


@for_administrators
def add_operator(request: Request) -> HttpResponse:
    form = OperatorForm(posted(request), Operator())

    def change(_: Decision | None) -> str:
        added = save_operator(
            request.user, form.cleaned_data["code"], as_new(form.edits()), now=timezone.now()
        )
        return f"{added} is added. It needs aircraft, and a user who bids for them."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:accounts"),
        done=lambda: reverse("administration:operator", args=[form.cleaned_data["code"]]),
        title="New operator",
        intro="A company that flies aircraft and is charged for them.",
    )


@for_administrators
def operator(request: Request, code: str) -> HttpResponse:
    row = get_object_or_404(Operator, code=code)
    form = OperatorForm(posted(request), row)
    return form_page(
        request,
        form,
        lambda _: f"{save_operator(request.user, code, form.edits(), now=timezone.now())} is saved.",
        back=request.path,
        template="administration/accounts/operator.html",
        operator=row,
        users=row.users.prefetch_related("authenticator_set"),
        size=row.fleet.filter(retired_at=None).count(),
    )


@for_administrators
def add_user(request: Request) -> HttpResponse:
    code = request.GET.get("operator")
    first = code and not User.objects.filter(operator__code=code, is_active=True).exists()
    initial = {
        "operator": code,
        "role": Role.OPERATOR if code else None,
        "rights": "lead" if first else "member",
    }
    form = UserForm(posted(request), User(), initial)

    def change(_: Decision | None) -> str:
        password = form.cleaned_data["password"]
        added = save_user(request.user, None, form.edits(), now=timezone.now(), password=password)
        return _hold(added) or f"{added} can now sign in."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:accounts"),
        done=lambda: _home(form.cleaned_data["operator"]),
        title="New user",
        intro="A user's role and operator never change.",
    )


@for_administrators
def user(request: Request, user_id: int) -> HttpResponse:
    row = get_object_or_404(User, pk=user_id)
    form = UserForm(posted(request), row)
    if keeps_address(row, request.market, timezone.now()):
        form.fields["email"].widget.attrs["readonly"] = True
        form.fields["email"].help_text = f"Only {row} can change it, under Your account."

    def change(_: Decision | None) -> str:
        password = form.cleaned_data["password"] or None
        saved = save_user(request.user, row.pk, form.edits(), now=timezone.now(), password=password)
        if password and saved == request.user:
            update_session_auth_hash(request, saved)
        return f"{saved} is saved{', with a new password' if password else ''}. {_hold(saved)}".strip()

    intro = f"Bids for {row.operator}." if row.operator else f"{row.get_role_display()}."
    return form_page(request, form, change, back=_home(row.operator), title=row.username, intro=intro)


@for_administrators
@require_POST
def set_active(request: Request, user_id: int, active: bool) -> HttpResponse:
    row = get_object_or_404(User, pk=user_id)

    def change(_: Decision | None) -> str:
        saved = save_user(request.user, row.pk, {"is_active": active}, now=timezone.now())
        return (
            _hold(saved) or f"{row} can {'sign in again' if active else 'no longer sign in or use the API'}."
        )

    return button(request, change, back=_home(row.operator))


@for_administrators
@require_POST
def reset_factor(request: Request, user_id: int) -> HttpResponse:
    row = get_object_or_404(User, pk=user_id)

    def change(_: Decision | None) -> str:
        saved = reset_factors(request.user, row.pk, now=timezone.now())
        return f"{saved} no longer has a second factor, and is signed out. {_hold(saved)}".strip()

    return button(request, change, back=_home(row.operator))


@for_administrators
def factor_rule(request: Request) -> HttpResponse:
    now = timezone.now()
    form = FactorRuleForm(posted(request), request.market, {role: readiness(role, now) for role in Role})

    def change(_: Decision | None) -> str:
        update_market(request.user, form.edits(), now=now)
        return "The rule on second factors is saved."

    return form_page(
        request,
        form,
        change,
        back=reverse("administration:accounts"),
        done=lambda: request.path,
        template="administration/accounts/factor_rule.html",
        lapsing=request.market.factor_lapsing(now),
    )


def _hold(user: User) -> str:
    if not (user.is_active and user.is_held(timezone.now())):
        return ""
    return f"{user} is on hold until {when(user.held_until)}, unless a lead lets them in sooner."


def _home(operator: Operator | None) -> str:
    """The page that lists a user of this operator."""
    return (
        reverse("administration:operator", args=[operator.code])
        if operator
        else reverse("administration:accounts")
    )
