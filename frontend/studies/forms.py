"""One form for each study. They only gather its parameters: the service judges them."""

import re
from decimal import Decimal
from itertools import islice
from typing import Any

from django import forms
from django.http import QueryDict

from auctions.formats.numerals import plain
from auctions.mechanism.analysis.studies import with_other_pricing
from auctions.mechanism.case import Case
from auctions.models import Study
from auctions.services.studies.questions import MOST_POINTS
from frontend.typed import NumberField

USUAL_CONGESTION_WEIGHTS = (0, 1, 2, 5, 10, 100)
MOST_WEIGHT_FIELDS = 200


class StudyForm(forms.Form):
    kinds: dict[str, str]
    """The label of the button for each kind of study that it asks for."""
    heading: str
    about: str

    def __init__(self, case: Case, posted: QueryDict) -> None:
        super().__init__(posted if posted.get("kind") in self.kinds else None)
        self.prepare(case)

    def prepare(self, case: Case) -> None:
        """Fit the fields and the words to the round."""

    def parameters(self) -> dict[str, Any]:
        return self.cleaned_data


class FirstComeForm(StudyForm):
    kinds = {Study.Kind.FIRST_COME: "Compare with the queue"}
    heading = Study.Kind.FIRST_COME.label
    about = "Each aircraft in turn gets its best route that still fits, and nobody pays."


class PricingForm(StudyForm):
    kinds = {Study.Kind.PRICING: "Price it the other way"}
    heading = Study.Kind.PRICING.label

    def prepare(self, case: Case) -> None:
        other = with_other_pricing(case).pricing
        self.about = f"The same flights, charged by the {other} rule instead of {case.pricing}."


class CongestionForm(StudyForm):
    kinds = {Study.Kind.CONGESTION: "Draw the curve"}
    heading = Study.Kind.CONGESTION.label
    about = "How much value is given up as congestion counts for more."

    congestion_weights = forms.CharField(
        max_length=400, help_text=f"Up to {MOST_POINTS} values of λ, with spaces between them."
    )

    def prepare(self, case: Case) -> None:
        weights = sorted({round(case.congestion_weight, 6), *map(Decimal, USUAL_CONGESTION_WEIGHTS)})
        self.fields["congestion_weights"].initial = " ".join(plain(weight) for weight in weights)

    def clean_congestion_weights(self) -> list[str]:
        # A comma with no space after it may be a decimal comma, so it is left in and refused.
        return re.split(r",?\s+", self.cleaned_data["congestion_weights"])


class CapacityForm(StudyForm):
    kinds = {Study.Kind.STAND: "Add a stand", Study.Kind.PAD: "Add a pad"}
    heading = "One more stand or pad"
    about = (
        "What more room would have been worth. A pad is one more landing and take-off a slot, "
        "and one more in each rolling limit on that vertiport alone."
    )

    def prepare(self, case: Case) -> None:
        ports = sorted(case.vertiports.values(), key=lambda port: port.name)
        self.fields["vertiport"] = forms.ChoiceField(choices=[(port.id, port.name) for port in ports])


class WeightsForm(StudyForm):
    kinds = {Study.Kind.WEIGHTS: "Clear with these weights"}
    heading = Study.Kind.WEIGHTS.label
    about = "Each operator's bids are multiplied by its weight. A blank keeps the weight that it had."

    def prepare(self, case: Case) -> None:
        for operator in islice(sorted(case.operators.values(), key=lambda o: o.name), MOST_WEIGHT_FIELDS):
            self.fields[f"weights.{operator.id}"] = NumberField(
                label=operator.name, required=False, help_text=f"It had {plain(operator.weight)}."
            )

    def parameters(self) -> dict[str, Any]:
        given = {name.removeprefix("weights."): weight for name, weight in self.cleaned_data.items()}
        return {"weights": {code: weight for code, weight in given.items() if weight is not None}}


FORMS = (FirstComeForm, PricingForm, CongestionForm, CapacityForm, WeightsForm)
