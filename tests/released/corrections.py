"""What may differ from release 0.1.0 even under its defaults, because a fault was corrected."""

import re

OLD_DEFAULTS = "defaults-0.1"

# The warnings that the release lacked: of a service that is largely unmet, and of a corrected fault.
_NEWER_WARNING = re.compile(r"unmet_(cooling|heating)_fraction is |That fault is corrected")


def corrected(outputs):
    """The release's outputs of one design. It rejected a design in which the sun meets no load."""
    if outputs.get("status") == "the sun meets none of the load":
        return {**outputs, "status": "ok"}
    return outputs


def as_released(warnings):
    return [each for each in warnings if not _NEWER_WARNING.search(each)]
