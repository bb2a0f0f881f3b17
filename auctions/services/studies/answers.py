"""Works out a study's answer from the round's snapshot, in the form in which it is stored."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any

from auctions.mechanism.analysis import bottlenecks, studies
from auctions.mechanism.analysis.explain import lowest_winning_bid, winning_bid_range
from auctions.mechanism.analysis.fairness import fairness
from auctions.mechanism.analysis.first_come import first_come
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Result
from auctions.mechanism.clearing import Options, Progress, clear
from auctions.models import Study
from auctions.selectors.answers.closures import closed_uses
from auctions.selectors.rounds.records import unsealed_case, unsealed_result

Kind = Study.Kind


def work_out(study: Study, options: Options, progress: Progress) -> dict[str, Any]:
    case, result = unsealed_case(study.round), unsealed_result(study.round)
    given, max_gap = study.parameters, study.round.max_gap
    if study.kind == Kind.WINNING_BID:
        question = (case, result, given["aircraft"], given["route"], options)
        if not max_gap:
            return {"bid": lowest_winning_bid(*question)}
        least, most = winning_bid_range(*question) or (None, None)
        return {"bid": most} if least == most else {"bid": most, "at_least": least}
    if study.kind == Kind.CONGESTION:
        weights = [Decimal(weight) for weight in given["congestion_weights"]]
        curve = studies.congestion_curve(case, weights, options, progress=progress, max_gap=max_gap)
        return {
            "cleared": _point(case.congestion_weight, studies.summarise(case, result)),
            "points": [_point(*pair) for pair in zip(weights, curve, strict=True)],
        }
    varied = _varied(case, study)
    if study.kind == Kind.FIRST_COME:
        other = first_come(case)
    else:
        other = clear(varied, options, progress=progress, max_gap=max_gap)
    answer: dict[str, Any] = {
        "cleared": _outcome(case, result),
        "studied": _outcome(varied, other),
        "changed": sum(result.allocation.get(name) != other.allocation.get(name) for name in case.aircraft),
    }
    if study.kind in (Kind.STAND, Kind.PAD):
        crowding = bottlenecks.Crowding(case, result.allocation)
        answer["relaxed"] = [one.name for one in crowding.exceeded_by(other.allocation)]
    return answer


def _varied(case: Case, study: Study) -> Case:
    given = study.parameters
    match study.kind:
        case Kind.WEIGHTS:
            return studies.with_weights(case, {code: Decimal(w) for code, w in given["weights"].items()})
        case Kind.PRICING:
            return studies.with_other_pricing(case)
        case Kind.STAND | Kind.PAD:
            kind = bottlenecks.Kind(study.kind)
            return bottlenecks.with_one_more(case, kind, given["vertiport"], closed_uses(study.round, case))
        case _:
            return case


def _point(weight: Decimal, summary: studies.Summary) -> dict[str, Any]:
    figures = ("welfare", "weighted_bids", "congestion", "granted", "gap")
    return {"congestion_weight": weight} | {name: getattr(summary, name) for name in figures}


def _outcome(case: Case, result: Result) -> dict[str, Any]:
    operators = [
        asdict(treatment)
        | {"name": (owner := case.operators[treatment.operator]).name, "weight": owner.weight}
        for treatment in fairness(case, result)
    ]
    return asdict(studies.summarise(case, result)) | {"pricing": case.pricing, "operators": operators}
