"""What every operation goes through: sign-in, throttles, roles, validation and idempotency."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import wraps
from typing import Any, NoReturn

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework import exceptions
from rest_framework.generics import GenericAPIView
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import BaseThrottle
from rest_framework.views import APIView
from rest_framework.viewsets import ViewSetMixin

from auctions.api.fields import Query, Shape
from auctions.api.lists import PAGING, Paged
from auctions.api.parsers import FileParser
from auctions.api.previews import Deciding
from auctions.api.throttling import Throttle
from auctions.formats.errors import Problem
from auctions.models import Aircraft, Role, User
from auctions.selectors.spelling import stored_code
from auctions.services import idempotency
from auctions.services.errors import RefusedError
from auctions.services.idempotency import Answer, Key

EVERYONE = tuple(Role)
OPERATORS = (Role.OPERATOR,)
ADMINISTRATORS = (Role.ADMINISTRATOR,)
OVERSEERS = (Role.REGULATOR, Role.ADMINISTRATOR)
KEY_HEADER = "Idempotency-Key"
KEY_PATTERN = "^[!-~]{1,128}$"


@dataclass(frozen=True)
class Operation:
    """Declares what a handler takes and gives. The same declaration writes its part of the schema.

    The handler gets a checked `Call` and the URL's parameters. It returns what `answer` is to show.
    """

    answer: type[Shape] | None = None
    """With a `Paged` query it is the shape of one row, and the handler returns `self.page(rows)`."""
    roles: tuple[Role, ...] = EVERYONE
    query: type[Query] = Query
    body: type[Shape] | None = None
    upload: int = 0
    """The body is a file of at most so many bytes."""
    download: tuple[str, ...] = ()
    """The handler returns a response of its own, of one of these media types."""
    status: int = 200
    heavy: bool = False
    """It counts against the lower rate too."""
    slow: bool = False
    """It must not run inside one transaction. Nor must any that takes a decision, since that may solve."""

    @property
    def paged(self) -> bool:
        return issubclass(self.query, Paged)

    @property
    def leased(self) -> bool:
        return self.slow or issubclass(self.query, Deciding)

    def __call__(self, handler: Callable[..., Any]) -> Callable[..., HttpResponseBase]:
        @wraps(handler)
        def respond(view: "Resource", request: Request, **path: Any) -> HttpResponseBase:
            return view.respond(lambda call: handler(view, call, **view.as_stored(path)))

        respond.operation = self  # type: ignore[attr-defined]
        return respond


@dataclass(frozen=True)
class Call:
    user: User
    query: dict[str, Any]
    body: Any
    now: datetime = field(default_factory=timezone.now)

    @property
    def deciding(self) -> dict[str, Any]:
        """The keywords of a service that may break granted flights."""
        return {"now": self.now, "decision": self.query.get("decision")}


class OneFormat(DefaultContentNegotiation):
    """The path decides the format, so no Accept header is refused."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Resource(ViewSetMixin, GenericAPIView):
    http_method_names = ["get", "head", "post", "patch", "delete"]
    content_negotiation_class = OneFormat
    call: Call
    coded: type[Model] | None = None
    """What a `code` in its paths is the code of."""

    @property
    def operation(self) -> Operation:
        # Parsers are chosen before `action` is set.
        action = getattr(self, "action", "") or self.action_map.get(str(self.request.method).lower(), "")
        return getattr(getattr(self, action, None), "operation", Operation())

    def get_parsers(self) -> list[BaseParser]:
        return [FileParser(self.operation.upload)] if self.operation.upload else super().get_parsers()

    def get_throttles(self) -> list[BaseThrottle]:
        return [Throttle(), Throttle("heavy")] if self.operation.heavy else [Throttle()]

    def perform_authentication(self, request: Request) -> None:
        try:
            if not request.user.is_authenticated:
                raise exceptions.NotAuthenticated("Send a token as `Authorization: Bearer TOKEN`.")
        except (exceptions.NotAuthenticated, exceptions.AuthenticationFailed):
            if not (throttle := Throttle()).allow_request(request, self):
                self.throttled(request, throttle.wait())
            raise

    def respond(self, handler: Callable[[Call], Any]) -> HttpResponseBase:
        operation, user = self.operation, self.request.user
        assert isinstance(user, User)
        if user.role not in operation.roles:
            raise PermissionDenied(f"This is for {' and '.join(f'{role}s' for role in operation.roles)}.")
        key = self._key(user)
        # A repeat is answered before it is checked, because the first may have changed what is valid.
        answer = key and idempotency.recall(key, timezone.now())
        if not answer:
            self.call = call = Call(user, self._query(), self._body())
            if operation.download:
                return handler(call)
            answer = self._once(key, lambda: self._answer(handler(call)))
        return Response(
            answer.body, answer.status, headers={"Idempotent-Replayed": "true"} if answer.repeated else {}
        )

    def as_stored(self, path: dict[str, Any]) -> dict[str, Any]:
        """The parameters of a path, with codes in their stored letter case."""
        if "registration" in path:
            return path | {"registration": stored_code(path["registration"], Aircraft)}
        return (
            path | {"code": stored_code(path["code"], self.coded)} if self.coded and "code" in path else path
        )

    def page(self, rows: Any) -> list[Any]:
        """The page that the query asks for. Each further field of the query is a lookup on a queryset."""
        if isinstance(rows, QuerySet):
            rows = rows.filter(**{key: value for key, value in self.call.query.items() if key not in PAGING})
        return list(self.paginate_queryset(rows) or ())

    def _once(self, key: Key | None, act: Callable[[], Answer]) -> Answer:
        # A preview stores nothing, and on SQLite to store its key would hold up every bid meanwhile.
        if key is None or self.call.query.get("preview"):
            return act()
        if self.operation.leased:
            return idempotency.once_leased(key, act, clock=timezone.now)
        return idempotency.once(key, act, now=self.call.now)

    def _answer(self, found: Any) -> Answer:
        shape = self.operation.answer
        if shape is None:
            return Answer(204, None)
        context = {"viewer": self.call.user, "now": self.call.now}
        if self.operation.paged:
            rows = shape(found, many=True, context=context).data
            return Answer(200, self.get_paginated_response(rows).data)
        return Answer(self.operation.status, shape(found, context=context).data)

    def _query(self) -> dict[str, Any]:
        given = self.request.query_params
        if repeated := [name for name, values in given.lists() if len(values) > 1]:
            raise RefusedError(Problem(name, "Give this once.") for name in repeated)
        return _checked(self.operation.query(data=given.dict()))

    def _body(self) -> Any:
        operation, request = self.operation, self.request
        if request.method in ("GET", "HEAD"):
            return None
        if operation.upload:
            return request.data or b""
        data = {} if request.stream is None else request.data
        if not isinstance(data, dict):
            raise RefusedError("Give an object.")
        return _checked((operation.body or Shape)(data=data, partial=request.method == "PATCH"))

    def _key(self, user: User) -> Key | None:
        request = self.request
        text = request.headers.get(KEY_HEADER)
        if text is None or request.method in ("GET", "HEAD"):
            return None
        if not re.fullmatch(KEY_PATTERN, text):
            raise RefusedError(
                [Problem(KEY_HEADER, "Give 1 to 128 visible ASCII characters, such as a UUID.")]
            )
        data: Any = request.data
        body = data if isinstance(data, bytes) else json.dumps(data, sort_keys=True, default=str).encode()
        # Keyed, because a plain hash would let whoever reads the database guess a password in the body.
        whole = f"{request.method} {request.get_full_path()}\n".encode() + body
        return Key(user, text, salted_hmac(KEY_HEADER, whole, algorithm="sha256").hexdigest())


def _checked(shape: Shape) -> Any:
    shape.is_valid(raise_exception=True)
    return shape.validated_data


class Unknown(APIView):
    """Any other path under the API."""

    authentication_classes = permission_classes = throttle_classes = ()
    content_negotiation_class = OneFormat
    schema = None

    def http_method_not_allowed(self, request: Any, *args: Any, **kwargs: Any) -> NoReturn:
        hint = "" if request.path.endswith("/") else " Most paths end with a slash."
        raise exceptions.NotFound(f"The API has no such path; /api/v1/docs/ lists them.{hint}")

    options = http_method_not_allowed
