"""Runs a mode by its name, and words a refusal so that it names a way out."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hopcut.errors import BudgetError
from hopcut.graph.csr import Graph
from hopcut.modes.hub import construction as hub
from hopcut.modes.job import BUILT_TO_ESTIMATE, Built, Forecast, Job, TooManyError
from hopcut.modes.paper import closure, large, layered, log, peel, three
from hopcut.modes.paper.planned import Plan, build_plan, forecast_plan
from hopcut.modes.pruning import prune
from hopcut.progress import SILENT, counted

_PLANS: dict[str, Plan] = {
    "closure": closure.plan,
    "three": three.plan,
    "peel": peel.plan,
}
BUILDERS: dict[str, Callable[[Graph, Job], Built]] = {
    "hub": hub.build,
    "layered": layered.build,
    "large": large.build,
    "log": log.build,
    **{name: partial(build_plan, plan) for name, plan in _PLANS.items()},
}
FORECASTERS: dict[str, Callable[[Graph, Job], Forecast]] = {
    "hub": hub.forecast,
    "layered": layered.forecast,
    "large": large.forecast,
    "log": log.forecast,
    **{name: partial(forecast_plan, plan) for name, plan in _PLANS.items()},
}


def _pruned(mode: str, graph: Graph, job: Job) -> Built:
    """Hub labels must keep to the route that queries take, so that mode prunes for itself."""
    if not job.prune or mode == "hub":
        return BUILDERS[mode](graph, job)
    try:
        whole = BUILDERS[mode](graph, job.before_pruning())
    except TooManyError as error:
        raise BudgetError(
            f"Mode {mode!r} needs {error.accuracy} {error.expected:,} shortcuts before it is"
            f" pruned, and {job.before_pruning().limit():,} can be held. Use mode 'hub', or raise"
            " --max-shortcuts."
        ) from None
    hops = max(whole.hops, job.hops or 0)
    return Built({"hop": prune(graph, whole.layers["hop"], hops, job)}, hops, whole.details)


def forecast(mode: str, graph: Graph, job: Job) -> Forecast:
    if not job.prune or mode == "hub":
        return FORECASTERS[mode](graph, job)
    whole = FORECASTERS[mode](graph, replace(job, prune=False))
    if whole.shortcuts > BUILT_TO_ESTIMATE:
        return replace(whole, accuracy="at most")
    try:
        built = _pruned(mode, graph, replace(job, budget=max(job.budget, whole.shortcuts)))
    except BudgetError:
        return whole
    return Forecast(built.size, built.hops, "exactly")


def build(mode: str, graph: Graph, job: Job) -> Built:
    try:
        return _pruned(mode, graph, job)
    except TooManyError as error:
        size = f"{error.accuracy} {error.expected:,}"
    limit = job.limit()
    obstacle = "the budget of" if limit == job.budget else "the free memory, which holds"
    bound = "" if job.hops is None else f" at {counted(job.hops, 'hop')}"
    fits = hub.build(graph, replace(job, hops=None, progress=SILENT))
    raise BudgetError(
        f"Mode {mode!r}{bound} needs {size} shortcuts, more than {obstacle} {limit:,}. "
        f"Mode 'hub' at {fits.hops} hops fits, with {fits.size:,} (--mode hub --hops {fits.hops}"
        f"{' --prune' if job.prune else ''})"
        + ("; or raise --max-shortcuts." if limit == job.budget else ".")
    )
