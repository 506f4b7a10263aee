"""Sizes one technology: its front, its cheapest design, and whether the user's own bounds held it back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.stats import qmc

from studies.analyses.compare.contender import NO_SETTINGS, Contender, starting_pool
from studies.analyses.shared.cheap_end import PRECISE
from studies.analyses.shared.search import Front, Goal, SearchSection, find_front
from studies.cases.auto_ranges import (
    AT_BOUND,
    MOST_WIDENINGS,
    auto_variables,
    has_rule,
    range_from_loads,
    widened,
    with_every_part,
)
from studies.cases.case import Case
from studies.cases.constraints import Constraint
from studies.cases.sizes import least_sold, searched_variables, size_set_by, sizes_of
from studies.cases.variables import AutoRange, Range, decoded
from studies.declare.values import OK

_NEARLY_AS_GOOD = 0.05  # the share below its very best at which a plant that misses a limit is shown
_REAL_GAIN = 0.1  # of what a plant misses by: a wider range that gains less than this is no help
_ROUGH = 5e-3  # share of the annual cost to which a plant is sized beyond the user's bounds
_WITHOUT_RULE = 10.0  # the factor on a user's upper bound, where no range follows from the loads
_LOWERED = 20.0  # and the divisor of a lower bound
_SCATTERED_DESIGNS = 64


@dataclass(frozen=True, eq=False)
class Sized:
    contender: Contender
    front: Front | None  # if it has variables
    best: pd.DataFrame  # one row: its cheapest design that is `feasible`, or else the nearest to being so


def as_entered(case: Case) -> Case:
    """A plant whose machine is "auto" keeps all its parts. It could otherwise win as a plant of another kind."""
    sizes = (size_set_by(case, name) for name in auto_variables(case))
    return with_every_part(case) if any(size and size.names_plant for size in sizes) else case


def _missed_by(contender: Contender, best: pd.DataFrame) -> float:
    """The sum of a design's excesses over its limits. It is infinite if the design cannot work."""
    if best["status"].item() != OK:
        return np.inf
    return sum(max(float(each.excess(best[each.name].item())), 0.0) for each in contender.constraints)


def _cheapest_with_room(contender: Contender, tolerance: float = PRECISE) -> tuple[Contender, pd.DataFrame]:
    """Its cheapest design, after its "auto" ranges have been widened while that presses on them and gains by it."""
    best = contender.cheapest(tolerance=tolerance)
    for _ in range(MOST_WIDENINGS):
        wider_case = widened(contender.case, [best.iloc[0]])
        if wider_case is None:
            break
        wider = replace(contender, case=wider_case)
        wider.add_to_pool(best)
        wider_best = wider.cheapest(tolerance=tolerance)
        missed = _missed_by(contender, best)
        if missed > 0 and _missed_by(wider, wider_best) > (1 - _REAL_GAIN) * missed:
            break
        contender, best = wider, wider_best
    return contender, best


def _sensible_best(contender: Contender, best: pd.DataFrame) -> pd.DataFrame:
    """For a plant that misses a limit, the cheapest design that comes nearly as close.

    Its very closest is as large as the ranges allow, for a gain that is next to nothing.
    """
    eased = []
    for each in contender.constraints:
        reached = best[each.name].item()
        slack = _NEARLY_AS_GOOD * abs(reached) * (1 if each.is_upper else -1)
        eased.append(replace(each, limit=reached + slack) if 0 < each.excess(reached) < np.inf else each)
    easier = replace(contender, constraints=tuple(eased))
    easier.add_to_pool(best)
    return easier.cheapest().assign(feasible=False)


def size_plant(
    case: Case,
    limits: Sequence[Constraint],
    goal: Goal,
    section: SearchSection,
    *,
    seed: int,
    progress: Callable[[int], None],
) -> Sized:
    """The cheapest design must meet `limits`, and those on the front only the constraints of `goal`."""
    if not case.variables:
        contender = Contender(case, tuple(limits), NO_SETTINGS, seed)
        return Sized(contender, None, contender.cheapest())

    def front_of(searched: Case) -> Front:
        return find_front(searched, goal, section, seed=seed, progress=progress)

    front = front_of(case)
    contender = Contender(case, tuple(limits), starting_pool(front, goal, limits), seed)
    contender, best = _cheapest_with_room(contender)
    if contender.case is not case:
        front = front_of(contender.case)
        contender.add_to_pool(starting_pool(front, goal, limits))
    if auto_variables(case) and not best["feasible"].item() and best["status"].item() == OK:
        best = _sensible_best(contender, best)
    contender.add_to_pool(best)
    return Sized(contender, front, best)


def _opened(case: Case, name: str, variable: Range, best: float) -> AutoRange:
    """A user's range, as high as the loads might need, and as low as is sold if the best design is at its bottom."""
    _, highest_valid = case.model.input(name).valid
    top = range_from_loads(case, name).high if has_rule(case, name) else _WITHOUT_RULE * abs(variable.high)
    opened = AutoRange.starting(0.0, min(max(top, 2 * variable.high), highest_valid))
    is_at_bottom = best - variable.low <= AT_BOUND * (variable.high - variable.low)
    if is_at_bottom and has_rule(case, name):
        return replace(opened, low=min(variable.low, max(least_sold(case, name), variable.low / _LOWERED)))
    return replace(opened, low=variable.low)


@dataclass(frozen=True, eq=False)
class HeldBack:
    """A plant that would do better beyond the user's bounds."""

    bounds: Mapping[str, Constraint]  # by variable: those that its better design passes
    case: Case  # with the ranges that hold that design
    freed: pd.Series  # the design, which meets the constraints


def _passed_bounds(own: Mapping[str, Range], design: pd.Series) -> dict[str, Constraint]:
    passed = {}
    for name, variable in own.items():
        if design[name] > variable.high:
            passed[name] = Constraint(name, is_upper=True, limit=variable.high)
        elif design[name] < variable.low:
            passed[name] = Constraint(name, is_upper=False, limit=variable.low)
    return passed


def held_back(sized: Sized) -> HeldBack | None:
    """A plant's cheapest feasible design without the user's own bounds on its sizes, if that lies beyond them."""
    contender = sized.contender
    case = contender.case
    best = sized.best.iloc[0]
    own = {
        name: each
        for name, each in case.variables.items()
        if isinstance(each, Range) and not isinstance(each, AutoRange) and _is_size(case, name)
    }
    if not own:
        return None
    opened = {name: _opened(case, name, each, best[name]) for name, each in own.items()}
    freer = replace(contender, case=replace(case, variables={**case.variables, **opened}))
    variables = searched_variables(freer.case)
    shares = qmc.LatinHypercube(len(variables), rng=contender.seed).random(_SCATTERED_DESIGNS)
    freer.add_to_pool(pd.DataFrame(decoded(variables, shares)))
    freer, cheapest = _cheapest_with_room(freer, _ROUGH)
    freed = cheapest.iloc[0]
    bounds = _passed_bounds(own, freed)
    return HeldBack(bounds, freer.case, freed) if freed["feasible"] and bounds else None


def _is_size(case: Case, name: str) -> bool:
    """Whether an input says how large a part is. A plant that declares no sizes is taken by its inputs' roles."""
    if sizes_of(case):
        return size_set_by(case, name) is not None
    return case.model.input(name).is_amount
