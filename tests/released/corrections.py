"""What may differ from release 0.1.0 even under its defaults, because a fault was corrected."""

import re

OLD_DEFAULTS = "defaults-0.1"

# Warnings of unmet load now go by service.
_CHANGED_WARNING = re.compile(r"of the load unmet|unmet_(cooling|heating)_fraction is ")


def corrected(outputs):
    """The release's outputs of one design. It rejected a design in which the sun meets no load."""
    if outputs.get("status") == "the sun meets none of the load":
        return {**outputs, "status": "ok"}
    return outputs


def as_released(warnings):
    """The warnings that are still given as they were."""
    return [each for each in warnings if not _CHANGED_WARNING.search(each)]
