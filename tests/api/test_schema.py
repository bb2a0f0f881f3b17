import re

from django.core.management import call_command
from django.test import Client
from rest_framework.serializers import CharField

from auctions.api.reference import document
from auctions.api.schema import Schema
from auctions.models.base import validate_line


def test_the_schema_is_valid_and_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/rounds/{round_id}/menus/" in (tmp_path / "schema.yaml").read_text()


def test_the_schema_and_the_reference_need_no_sign_in(db):
    schema = Client().get("/api/v1/schema/").json()
    assert schema["components"]["schemas"]["NewMenuRequest"]["additionalProperties"] is False
    assert Client().get("/api/v1/", follow=True).redirect_chain == [("/api/v1/docs/", 302)]


def test_every_operation_refuses_strangers_and_the_roles_that_it_does_not_name(
    world, owner, regulator, administrator
):
    clients = {"operator": owner, "regulator": regulator, "administrator": administrator}
    for template, methods in document()["paths"].items():
        path = re.sub(r"{\w+}", "1", template)
        for method, operation in methods.items():
            assert operation["summary"]
            assert getattr(Client(), method)(path).status_code == 401, path
            for role in clients.keys() - operation["x-roles"]:
                assert getattr(clients[role].client, method)(path).status_code == 403, (role, path)


def test_a_regulator_changes_nothing_in_the_market():
    writes = {
        operation["operationId"]
        for methods in document()["paths"].values()
        for method, operation in methods.items()
        if method != "get" and "regulator" in operation["x-roles"]
    }
    assert writes == {
        "results_verify_file",
        "studies_ask",
        "notices_mark_read",
        "tokens_add",
        "tokens_revoke",
        "webhooks_add",
        "webhooks_remove",
        "webhooks_test",
    }


def test_a_line_of_text_that_may_be_blank_has_a_plain_schema():
    schema = {"type": "string"}
    field = CharField(allow_blank=True, max_length=30)
    field.validators.append(validate_line)
    Schema()._insert_field_validators(field, schema)
    assert schema == {"type": "string", "maxLength": 30}
