"""Runs a mode by its name, and words a refusal so that it names a way out."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hopcut.errors import BudgetError
from hopcut.graph.csr import Graph
from hopcut.modes.hub import construction as hub
from hopcut.modes.job import Built, Forecast, Job, TooManyError
from hopcut.modes.paper import closure, large, layered, log, peel, three
from hopcut.modes.paper.planned import Plan, build_plan, forecast_plan
from hopcut.progress import SILENT

_PLANS: dict[str, Plan] = {
    "closure": closure.plan,
    "three": three.plan,
    "peel": peel.plan,
    "log": log.plan,
}
BUILDERS: dict[str, Callable[[Graph, Job], Built]] = {
    "hub": hub.build,
    "layered": layered.build,
    "large": large.build,
    **{name: partial(build_plan, plan) for name, plan in _PLANS.items()},
}
FORECASTERS: dict[str, Callable[[Graph, Job], Forecast]] = {
    "hub": hub.forecast,
    "layered": layered.forecast,
    "large": large.forecast,
    **{name: partial(forecast_plan, plan) for name, plan in _PLANS.items()},
}


def build(mode: str, graph: Graph, job: Job) -> Built:
    try:
        return BUILDERS[mode](graph, job)
    except TooManyError as error:
        size = f"{error.accuracy} {error.expected:,}"
    limit = job.limit()
    obstacle = "the budget of" if limit == job.budget else "the free memory, which holds"
    bound = "" if job.hops is None else f" at {job.hops} hop{'s' * (job.hops > 1)}"
    fits = hub.build(graph, replace(job, hops=None, progress=SILENT))
    raise BudgetError(
        f"Mode {mode!r}{bound} needs {size} shortcuts, more than {obstacle} {limit:,}. "
        f"Mode 'hub' at {fits.hops} hops fits, with {fits.size:,} (--mode hub --hops {fits.hops})"
        + ("; or raise --max-shortcuts." if limit == job.budget else ".")
    )
