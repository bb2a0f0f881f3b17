"""The questions across weeks."""

from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError

from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import Day, Money, Shape
from auctions.api.resources.money.ledger import Days
from auctions.api.views import Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.selectors.answers import questions, shape


class AnswerQuestion(Shape):
    key = serializers.ChoiceField(questions.KEYS)
    text = serializers.CharField()
    method = serializers.CharField(help_text="How the answer is worked out.")


class AnswerQuestions(Shape):
    questions = AnswerQuestion(many=True)


class AnswerColumn(Shape):
    key = serializers.CharField()
    heading = serializers.CharField(source="label")
    unit = serializers.ChoiceField([unit.value for unit in shape.Unit])


class AnswerTable(Shape):
    key = serializers.CharField()
    title = serializers.CharField()
    columns = AnswerColumn(many=True)
    rows = serializers.SerializerMethodField(
        help_text="By the columns' keys. Money is a string; null is no figure."
    )

    @extend_schema_field(serializers.ListField(child=serializers.DictField()))
    def get_rows(self, table: shape.Table) -> list[shape.Row]:
        money = Money().to_representation

        def shown(value: Any) -> Any:
            return money(value) if isinstance(value, Decimal) else value

        return [{column.key: shown(row[column.key]) for column in table.columns} for row in table.rows]


class Answer(Shape):
    question = AnswerQuestion()
    first = Day()
    last = Day()
    currency = serializers.CharField()
    summary = serializers.CharField()
    tables = AnswerTable(many=True)
    rounds_to_come = serializers.IntegerField(help_text="Cleared rounds that no worker has gone through yet.")
    rounds_left_out = serializers.IntegerField(help_text="Rounds that a worker could not go through.")


class AnswerFile(Days, SheetFormat):
    table = serializers.CharField(help_text="A table's key. Without it, a CSV file holds the first.")


def _answer(call: Call, question: str) -> questions.Answer:
    if question not in questions.KEYS:
        raise NotFound(f"Choose one of: {', '.join(questions.KEYS)}.")
    return questions.answer(
        call.user, question, call.query.get("first"), call.query.get("last"), now=call.now
    )


class Answers(Resource):
    @Operation(AnswerQuestions)
    def questions(self, call: Call) -> dict[str, Any]:
        """List the questions that you may ask."""
        return {"questions": questions.questions(call.user)}

    @Operation(Answer, query=Days, heavy=True)
    def read(self, call: Call, question: str) -> Any:
        """Answer a question for some days, by default this month and last.

        An operator may ask `use` and `punctuality` of itself, and gets `prices` pooled.
        """
        return _answer(call, question)

    @Operation(query=AnswerFile, download=SHEET_TYPES, heavy=True)
    def download(self, call: Call, question: str) -> HttpResponse:
        """Download an answer as a sheet."""
        answer = _answer(call, question)
        if not (sheets := answer.sheets(call.query.get("table"))):
            raise ValidationError({"table": f"Choose one of: {', '.join(answer.sheets())}."})
        return download_sheets(sheets, answer.file_stem, call.query["format"])
