"""The prices at which a losing technology would cost as little as the best of its rivals, all resized to suit.

A design's cost is linear in a price, or nearly. So the cheapest of a pool of designs is known at any price from
two runs, and the crossing follows. The designs are then polished at that price, and the crossing found again.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from studies.analyses.base.study import Study
from studies.analyses.compare.contender import Contender, is_solar, year_of
from studies.analyses.shared.cheap_end import PRECISE
from studies.declare.capabilities import MovedPrice
from studies.declare.inputs import Input
from studies.declare.outputs import Output
from studies.declare.values import OutputColumns
from surrogates.plants.ledger import ROUND_OFF

BREAK_EVEN = Output("break_even", "-", "break-even value", never=np.inf)
COLUMNS = ["model", "against", "setting", "unit", "current", "break_even", "rival", "annual_cost", "rival_annual_cost"]
_REACH = 100  # the search goes from zero to this multiple of a price, or of its scale if the price is zero
_STEP = 1e-3  # of a price, over which the slopes of costs are taken
_ROUNDS = 6
_BISECTIONS = 50


@dataclass(eq=False, kw_only=True)
class _Question:
    """At what value of one price would `loser` cost no more than any of `rivals`?"""

    loser: str
    rivals: Sequence[str]
    against: str = "all"  # or "solar", where the rivals are the solar plants alone
    price: MovedPrice
    owner: str  # the model whose price it is, unless all share it
    current: float
    estimate: float  # the latest answer; infinite for never
    settled: bool = False

    @property
    def moved(self) -> Sequence[str]:
        """The models whose price changes."""
        return (self.loser, *self.rivals) if self.price.is_shared else (self.owner,)

    @property
    def scale(self) -> float:
        return self.current or self.price.scale


@dataclass(frozen=True, eq=False)
class _Lines:
    """A pool's costs and excesses as straight lines in a price. Each array has a row per design, the cost first."""

    price: float
    values: np.ndarray  # at that price
    slopes: np.ndarray

    def costs(self, prices: np.ndarray | float) -> np.ndarray:
        """A row for each price and a column for each design, infinite where it is not feasible."""
        moved = self.values + (np.reshape(prices, (-1, 1, 1)) - self.price) * self.slopes
        cost, excesses = moved[..., 0], moved[..., 1:]
        return np.where((excesses <= 0).all(axis=2), cost, np.inf)

    def cost_slope(self, design: int) -> float:
        return self.slopes[design, 0]


def _fixed_price(contender: Contender, name: str) -> float | None:
    """The value of a price, if it has an effect and is the same for all the contender's designs."""
    case = contender.case
    if not case.model.has_input(name) or case.idle_because(name):
        return None
    prices = {end for branch in case.branches for end in branch.space.ranges[name]}
    return prices.pop() if len(prices) == 1 else None


def _rivals_factor(contenders: Mapping[str, Contender], loser: str, rivals: Sequence[str]) -> Iterator[_Question]:
    """How dear the winner's equipment may get. The reference system asks that, and so does the runner-up."""
    best = rivals[0]
    name = year_of(contenders[best].case.model).price_factor
    if name and (factor := _fixed_price(contenders[best], name)) is not None:
        yield _Question(loser=loser, rivals=rivals, price=MovedPrice(name), owner=best, current=factor, estimate=factor)


def _questions(contenders: Mapping[str, Contender], ranking: pd.DataFrame) -> Iterator[_Question]:
    winner = ranking.index[0] if len(ranking) else None
    solar = [label for label in ranking.index if is_solar(contenders[label].case.model)]
    for loser in ranking.index[1:]:
        rivals = list(ranking.index.drop(loser))
        year = year_of(contenders[loser].case.model)
        if loser not in solar:
            yield from _rivals_factor(contenders, loser, rivals)
        for price in year.break_even:
            current = _fixed_price(contenders[loser], price.name)
            if current is None or (price.paid_on and not ranking[price.paid_on].any()):
                continue
            if price.is_shared and any(_fixed_price(contenders[rival], price.name) != current for rival in rivals):
                continue
            question = _Question(
                loser=loser, rivals=rivals, price=price, owner=loser, current=current, estimate=current
            )
            yield question
            if price.name == year.price_factor and loser != solar[0] and winner not in solar:
                yield replace(question, rivals=[each for each in solar if each != loser], against="solar")
    if list(ranking.index[:2]) == solar[:2] and len(solar) > 1:
        yield from _rivals_factor(contenders, solar[1], list(ranking.index.drop(solar[1])))


def _polish_pool(label: str, contender: Contender, questions: Sequence[_Question], tolerance: float) -> None:
    """Add to a model's pool its cheapest design at each question's estimate of a price that it pays."""
    asked = [question for question in questions if label in question.moved]
    if not asked:
        return
    today = {question.price.name: _fixed_price(contender, question.price.name) for question in asked}
    settings = pd.DataFrame([today | {question.price.name: question.estimate} for question in asked])
    contender.add_to_pool(contender.cheapest(settings, tolerance))


def _ties_at_any_price(batch: OutputColumns) -> np.ndarray:
    """Which designs save nothing whatever the price. Those are the reference system, and win nothing by a tie with it.

    The batch holds a pool at one price, and then at a price that is a step higher.
    """
    saving, saving_a_step_on = np.split(batch["annual_saving"], 2)
    cost, _ = np.split(batch["annual_cost"], 2)
    swing = (saving_a_step_on - saving) / _STEP
    return np.maximum(np.abs(saving), np.abs(swing)) <= ROUND_OFF * np.abs(cost)


def _lines(label: str, contender: Contender, question: _Question) -> _Lines:
    step = _STEP * question.scale
    designs = pd.concat([contender.pool, contender.pool])
    if label in question.moved:
        designs[question.price.name] = np.repeat([question.estimate, question.estimate + step], len(contender.pool))
    batch = contender.evaluate(designs)
    here, there = np.split(np.column_stack([batch["annual_cost"], batch["excesses"]]), 2)
    if label == question.loser and is_solar(contender.case.model):
        here[_ties_at_any_price(batch), 0] = np.inf
    slopes = np.where(np.isfinite(here), there - np.nan_to_num(here), 0) / step
    return _Lines(question.estimate, here, slopes)


def _crossing(question: _Question, lines: Mapping[str, _Lines]) -> float:
    """The price nearest to today's at which the loser wins."""

    def wins(prices: np.ndarray | float) -> np.ndarray:
        own = lines[question.loser].costs(prices).min(axis=1)
        rivals = [lines[label].costs(prices).min(axis=1) for label in question.rivals]
        return (own <= np.min(rivals, axis=0)) & np.isfinite(own)

    prices = np.append(question.scale * np.geomspace(1e-3, _REACH, 200), 0)
    winning = prices[wins(prices)]
    if not len(winning):
        return np.inf
    loses_at = question.current
    wins_at = winning[np.abs(winning - question.current).argmin()]
    for _ in range(_BISECTIONS):  # the cheapest of a pool has kinks and may have jumps, so nothing quicker is safe
        middle = (loses_at + wins_at) / 2
        if wins(middle).item():
            wins_at = middle
        else:
            loses_at = middle
    return float(wins_at)


def _answer(question: _Question, contenders: Mapping[str, Contender]) -> dict[str, object]:
    """Move the question's estimate to the crossing of the pools, and give its row of the table."""
    loser, name = question.loser, question.price.name
    lines = {label: _lines(label, contenders[label], question) for label in (loser, *question.rivals)}
    previous = question.estimate
    question.estimate = _crossing(question, lines)
    row = {
        "model": loser,
        "against": question.against,
        "setting": name if question.price.is_shared else f"{question.owner}.{name}",
        "unit": contenders[question.owner].case.model.input(name).unit,
        "current": question.current,
        "break_even": question.estimate,
    }
    if np.isinf(question.estimate):
        question.settled = True
        return row

    costs = {label: each.costs(question.estimate)[0] for label, each in lines.items()}
    rival = min(question.rivals, key=lambda label: costs[label].min())
    own_best = int(costs[loser].argmin())
    rival_best = int(costs[rival].argmin())
    gap_slope = lines[loser].cost_slope(own_best) - lines[rival].cost_slope(rival_best)
    gap_moved = abs((question.estimate - previous) * gap_slope)
    question.settled = gap_moved <= 2 * PRECISE * abs(costs[rival][rival_best])
    row |= {"rival": rival, "annual_cost": costs[loser][own_best], "rival_annual_cost": costs[rival][rival_best]}
    return row | dict(contenders[loser].pool.iloc[own_best])


def find_break_evens(contenders: Mapping[str, Contender], ranking: pd.DataFrame) -> pd.DataFrame:
    """A row for each loser and price, ending with its design there. `ranking` has the feasible models, by cost."""
    questions = list(_questions(contenders, ranking))
    # A loser is likeliest to win where its own price is zero, so its pool must hold the best design there.
    free = [replace(each, estimate=0.0) for each in questions if each.owner == each.loser and not each.price.is_shared]
    for label in ranking.index:
        _polish_pool(label, contenders[label], free, 10 * PRECISE)
    rows = {question: _answer(question, contenders) for question in questions}
    for _ in range(_ROUNDS):
        pending = [question for question in questions if not question.settled]
        for label in ranking.index:
            _polish_pool(label, contenders[label], pending, PRECISE)
        rows |= {question: _answer(question, contenders) for question in pending}
    table = pd.DataFrame(list(rows.values()))
    return table.reindex(columns=[*COLUMNS, *table.columns.drop(COLUMNS, errors="ignore")])


def price_of(study: Study, loser: str, setting: str) -> tuple[str, Input]:
    """For a row of the table: the label of the model whose price it is (empty if all share it), and that input."""
    owner, _, name = setting.rpartition(".")
    case = study.cases[owner or loser]
    price = case.model.input(name)
    for moved in year_of(case.model).break_even:
        if moved.name == name and moved.title_when:
            choices, title = moved.title_when
            if choices.items() <= case.space.choices.items():
                price = replace(price, meaning=title)
    return owner, price
