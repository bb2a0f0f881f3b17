"""How the market's solves are run."""

from django.conf import settings

from auctions.mechanism.clearing import Options


def solver_options(time_limit: float | None) -> Options:
    return Options(settings.VERTIPORT_ENGINE, settings.VERTIPORT_PULP_SOLVER, time_limit)
