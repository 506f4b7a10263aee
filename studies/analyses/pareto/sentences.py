"""What a search concludes, in sentences."""

from collections.abc import Sequence

from studies.analyses.base.context import Recommendation
from studies.analyses.base.study import Study
from studies.analyses.shared.search import Front
from studies.analyses.shared.sentences import listed_failures
from studies.analyses.shared.verdicts import bound_sentences, emissions_sentences, idle_machine_sentences
from studies.cases.constraints import Constraint
from studies.declare.model import Model
from studies.declare.values import OK
from studies.page.wording import capitalised, listed

_NEAREST_SHOWN = 3


def title_of(model: Model, labels: str) -> str:
    """A design's labels as a title: "knee; best cop" becomes "Knee and best COP"."""
    phrases = []
    for label in labels.split("; "):
        if label.startswith("best "):
            phrases.append(f"best {model.quantity(label.removeprefix('best ')).title}")
        else:
            phrases.append(label)
    return capitalised(listed(phrases))


def design_sentences(study: Study, recommendation: Recommendation) -> list[str]:
    """What the table of recommended designs does not show: those on a bound, and those that do not do their job."""
    sentences = []
    for design in recommendation.designs:
        sentences += bound_sentences(design.case, design.row, f"The design “{design.title}”")
    if recommendation.reference and recommendation.featured:
        featured_first = [recommendation.featured, *recommendation.designs]
        idle = [text for each in featured_first for text in idle_machine_sentences(each.phrase, each.row)]
        sentences += idle[:1]  # the table gives the others' hours
        named = recommendation.table.rename(index=lambda title: f"The design “{title}”")
        sentences += emissions_sentences(study.outputs, named)
    return sentences


def nothing_feasible(study: Study, front: Front, constraints: Sequence[Constraint], place: str) -> str:
    """Why a search found no design, and what to change. `place` is that of the constraints."""
    tried = front.tried
    working = tried[tried["status"] == OK]
    if working.empty:
        return (
            f"{study.source.name}: none of the {len(tried):,} designs tried can work: "
            f"{listed_failures(tried['status'])}. Change the inputs or the bounds."
        )
    reasons = []
    for constraint in constraints:
        values = working[constraint.name]
        best = values.min() if constraint.is_upper else values.max()
        if constraint.excess(best) > 0:
            reasons.append(f'"{constraint}" is never met: the best found is {best:.4g}.')
    if not reasons:
        reasons.append(f"Each can be met alone, but not together: {', '.join(map(str, constraints))}.")
    shown = list(dict.fromkeys([*study.case.variables, *(constraint.name for constraint in constraints)]))
    nearest = front.nearest.head(_NEAREST_SHOWN)[shown]
    lines = [
        f"{place}: none of the {len(tried):,} designs tried meets every constraint.",
        *reasons,
        "The nearest designs:",
        nearest.to_string(index=False, float_format="{:.4g}".format),
        "Relax the constraint, or widen the bounds under [variables].",
    ]
    return "\n".join(lines)
