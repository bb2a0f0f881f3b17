"""Operators, and the people who sign in."""

from datetime import datetime
from decimal import Decimal
from typing import Any, ClassVar

from django.contrib.auth import models as auth
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower

from auctions.models.base import refuse_twins, validate_code, validate_line, validate_lines

# Weights further apart than a thousand to one cannot be priced to the cent.
MIN_WEIGHT, MAX_WEIGHT = Decimal("0.1"), Decimal(100)

DEMO_PREFIX = "demo-"
"""Of the demo's usernames. Production refuses a database that has any."""


class Operator(models.Model):
    code = models.CharField(max_length=16, unique=True, validators=[validate_code])
    name = models.CharField(max_length=80, validators=[validate_line])
    weight = models.DecimalField(
        max_digits=7,
        decimal_places=4,
        default=Decimal(1),
        validators=[MinValueValidator(MIN_WEIGHT), MaxValueValidator(MAX_WEIGHT)],
        help_text="Counts while the market's weights are set by hand.",
    )
    credit_limit = models.DecimalField(
        max_digits=15,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
        help_text="The most that its unpaid balance and its open bids may come to. Empty is no limit.",
    )
    billing_address = models.TextField(
        blank=True,
        validators=[validate_lines, MaxLengthValidator(500)],
        help_text="Printed under its name on invoices.",
    )

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"), name="operator_name", violation_error_message="This name is taken."
            ),
            models.CheckConstraint(name="operator_weight", condition=Q(weight__gt=0)),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        refuse_twins(self, "code", "name")


class Role(models.TextChoices):
    OPERATOR = "operator"
    REGULATOR = "regulator"
    ADMINISTRATOR = "administrator"


class UserManager(auth.UserManager["User"]):
    @classmethod
    def normalize_email(cls, email: str | None) -> str:
        """A pasted address often brings an invisible character, such as a mark of writing direction."""
        return super().normalize_email("".join(filter(str.isprintable, email or "")))

    def create_superuser(self, *args: Any, **fields: Any) -> "User":
        """Lets `createsuperuser` make the first administrator. Only the role grants anything."""
        refuse_twins(User(username=args[0] if args else fields["username"]), "username")
        return super().create_superuser(*args, role=Role.ADMINISTRATOR, **fields)


class User(auth.AbstractUser):
    role = models.CharField(max_length=16, choices=Role)
    operator = models.ForeignKey(Operator, models.PROTECT, null=True, blank=True, related_name="users")
    last_notice_read = models.PositiveBigIntegerField(default=0, editable=False)
    access_version = models.PositiveIntegerField(default=0, editable=False)
    """Rises whenever its access is ended or given back, which voids earlier sessions and links."""
    is_lead = models.BooleanField("lead", default=False, help_text="Invites and removes colleagues.")
    read_only = models.BooleanField(
        "read-only", default=False, help_text="Sees the operator's bids and charges, and changes nothing."
    )
    email_confirmed = models.BooleanField(default=False, editable=False)
    held_until = models.DateTimeField(null=True, blank=True, editable=False)
    """An account that an administrator could have taken stays shut until then, unless a lead lets it in."""
    sso_identity = models.TextField(blank=True, editable=False)
    """The issuer and the subject by which single sign-on knows it."""

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                name="user_role",
                condition=Q(role=Role.OPERATOR, operator__isnull=False)
                | Q(role__in=[Role.REGULATOR, Role.ADMINISTRATOR], operator=None),
                violation_error_message="A user belongs to an operator exactly when the role is operator.",
            ),
            models.CheckConstraint(
                name="user_rights",
                condition=Q(is_lead=False, read_only=False)
                | Q(role=Role.OPERATOR) & ~Q(is_lead=True, read_only=True),
                violation_error_message="Only an operator's user can be a lead or read-only, and not both.",
            ),
        ]

    def get_session_auth_hash(self) -> str:
        return super().get_session_auth_hash() + str(self.access_version or "")

    def clean(self) -> None:
        super().clean()
        refuse_twins(self, "username")

    @property
    def is_operator(self) -> bool:
        return self.role == Role.OPERATOR

    @property
    def is_administrator(self) -> bool:
        return self.role == Role.ADMINISTRATOR

    @property
    def oversees(self) -> bool:
        """Whether this user may see everything about a round that has closed."""
        return self.role in (Role.REGULATOR, Role.ADMINISTRATOR)

    @property
    def is_invited(self) -> bool:
        """Whether it has yet to take up its invitation."""
        return self.is_operator and not self.has_usable_password()

    def is_held(self, now: datetime) -> bool:
        return self.held_until is not None and now < self.held_until

    def sees_bids_of(self, operator_code: str) -> bool:
        """In a round that has closed."""
        return self.oversees or (self.operator is not None and self.operator.code == operator_code)
