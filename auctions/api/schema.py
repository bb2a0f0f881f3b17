"""The OpenAPI schema, written from each handler's `Operation`."""

import inspect
import re
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import Direction, OpenApiParameter, OpenApiResponse

from auctions.api import fields
from auctions.api.errors import Error
from auctions.api.views import KEY_HEADER, KEY_PATTERN
from auctions.selectors.rounds.exports import EXPORTS

EXAMPLE_CODES = {"aircraft": "N101", "registration": "N101", "operator": "ALTO", "sector": "BAY"}
ERRORS = {
    "4XX": "Refused, and nothing has changed. `code` says why.",
    "5XX": "The server failed. A write with an idempotency key is safe to send again.",
}


def _path_parameter(name: str) -> OpenApiParameter:
    kinds: dict[str, dict[str, Any]] = {
        "name": {"enum": EXPORTS},
        "day": {"type": OpenApiTypes.DATE},
        "code": {"pattern": "^[-A-Za-z0-9_]+$"},
        "registration": {"pattern": "^[-A-Za-z0-9_]+$"},
    }
    number = {"type": {"type": "integer", "minimum": 1}}
    return OpenApiParameter(name, location=OpenApiParameter.PATH, **kinds.get(name, number))


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "auctions.api.authentication.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    view: Any

    @property
    def _paragraphs(self) -> list[str]:
        return (inspect.getdoc(getattr(self.view, self.view.action)) or "").split("\n\n")

    def get_operation_id(self) -> str:
        return f"{self.get_tags()[0].replace(' ', '_')}_{self.view.action}"

    def get_tags(self) -> list[str]:
        return [" ".join(re.findall("[A-Z][a-z]*", type(self.view).__name__)).lower()]

    def get_summary(self) -> str:
        return self._paragraphs[0].removesuffix(".")

    def get_description(self) -> str:  # type: ignore[override]
        roles = ", ".join(f"{role}s" for role in self.view.operation.roles)
        return "\n\n".join([*(" ".join(text.split()) for text in self._paragraphs[1:]), f"For {roles}."])

    def get_extensions(self) -> dict[str, Any]:
        return {"x-roles": [role.value for role in self.view.operation.roles]}

    def get_override_parameters(self) -> list[Any]:
        key = OpenApiParameter(
            KEY_HEADER,
            location=OpenApiParameter.HEADER,
            pattern=KEY_PATTERN,
            description="Any text of your own, such as a UUID. A repeat gets the first answer again.",
        )
        query = self.view.operation.query
        in_path = [_path_parameter(name) for name in re.findall(r"{(\w+)}", self.path)]
        return [*in_path, *([query] if query().fields else []), *([] if self.method == "GET" else [key])]

    def get_request_serializer(self) -> Any:
        operation = self.view.operation
        return {"application/octet-stream": OpenApiTypes.BINARY} if operation.upload else operation.body

    def get_response_serializers(self) -> Any:
        operation = self.view.operation
        if operation.download:
            answers: dict[Any, Any] = {
                (200, media): OpenApiTypes.OBJECT if media.endswith("json") else OpenApiTypes.BINARY
                for media in operation.download
            }
        elif operation.answer:
            answers = {operation.status: operation.answer}
        else:
            answers = {204: None}
        return answers | {status: OpenApiResponse(Error, text) for status, text in ERRORS.items()}

    def _is_list_view(self, serializer: Any = None) -> bool:
        return self.view.operation.paged

    def _map_basic_serializer(self, serializer: Any, direction: Direction) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)
        if direction == "request":
            return {**schema, "additionalProperties": False}
        always = [
            name for name, field in serializer.fields.items() if not field.write_only and name != "preview"
        ]
        withheld = getattr(serializer, "withheld", ())
        return {**schema, "required": [name for name in always if name not in withheld]}

    def _map_serializer_field(self, field: Any, direction: Direction, bypass_extensions: bool = False) -> Any:
        schema = super()._map_serializer_field(field, direction, bypass_extensions)
        if isinstance(field, fields.Amount):
            text = {"type": "string", "format": "decimal", "pattern": fields.DECIMAL, "example": "12.50"}
            meta = self._get_serializer_field_meta(field, direction)
            if direction == "response":
                return text | meta
            text["pattern"] = rf"^[0-9]{{1,{field.max_whole_digits}}}(\.[0-9]{{1,{field.decimal_places}}})?$"
            return {**meta, "oneOf": [text, {"type": "number", "minimum": 0}]}
        if isinstance(field, fields.Code | fields.ByCode):
            schema["example"] = EXAMPLE_CODES.get(field.field_name or "", "PIER")
        if isinstance(field, fields.Many):
            schema |= {"minItems": field.min_length, "maxItems": field.max_length}
        if isinstance(field, fields.ClockTime):
            del schema["format"]  # which would ask for seconds and an offset
            schema |= {"pattern": "^([01]?[0-9]|2[0-3]):[0-5]?[0-9]$", "example": "22:30"}
        return schema

    def _insert_field_validators(self, field: Any, schema: dict[str, Any]) -> None:
        super()._insert_field_validators(field, schema)
        if any(getattr(check, "inverse_match", False) for check in field.validators):  # a forbidden pattern
            schema |= schema.pop("oneOf", [{}])[0]  # where the pattern is if the field may be blank
            del schema["pattern"]
