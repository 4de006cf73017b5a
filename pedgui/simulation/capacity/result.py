"""What the hand check gives."""

import math
from dataclasses import dataclass
from typing import Any

from pedgui.base.words import listed, seconds_text
from pedgui.simulation.capacity.checks import Check

#: Seconds within which two checks take equally long.
TIED = 0.05
_MOST = 0.75


@dataclass(frozen=True)
class Capacity:
    """A time that no run of `calibrated` beats, and the sums that show it."""

    checks: tuple[Check, ...]  # the longest first
    #: What may make a run slower, and is no part of the sums.
    left_out: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    @property
    def lower_bound_s(self) -> float:
        """The least evacuation time in seconds; infinite if not all can leave."""
        return self.checks[0].seconds if self.checks else 0.0

    @property
    def binding(self) -> list[Check]:
        """The checks that set the bound: one, unless several take equally long."""
        return [check for check in self.checks if check.seconds >= self.lower_bound_s - TIED]

    @property
    def worked(self) -> list[Check]:
        """The checks to show in full: the longest, and the longest of openings."""
        of_openings = [check for check in self.checks if check.kind == "openings"]
        return list(dict.fromkeys([*self.checks[:1], *of_openings[:1]]))

    @property
    def others(self) -> list[Check]:
        """The checks that are not `worked`."""
        return [check for check in self.checks if check not in self.worked]

    @property
    def caveat(self) -> str:
        """What is left out, as a sentence."""
        text = f"A run takes longer for what is left out: {listed(self.left_out, 20)}."
        return text if self.left_out else ""

    @property
    def limited_by(self) -> list[str]:
        """The openings or services that set the bound, or the source whose walk does."""
        return list(dict.fromkeys(name for check in self.binding for name in check.names))

    @property
    def verdict(self) -> str:
        """The bound and its cause, as a sentence."""
        if not self.checks:
            return "There is nobody to evacuate."
        if math.isinf(self.lower_bound_s):
            ends = " ending too soon" if self.checks[0].rows else ""
            return f"Not everyone can leave, because of {self.checks[0].title}{ends}."
        others = len(self.binding) - 1
        tied = f", and by {others} more that take{'s' * (others == 1)} as long" if others else ""
        return (
            f"Evacuation takes at least {seconds_text(self.lower_bound_s)}. "
            f"That is set by {self.checks[0].title}{tied}."
        )

    def jam(self, seconds: float) -> Check | None:
        """The check of a queue that accounts for most of a run of so many seconds, if one does."""
        check = self.checks[0] if self.checks else None
        if not check or not check.rows or not _MOST * seconds <= check.seconds < math.inf:
            return None
        return check if min(row.lost for row in check.rows) < check.seconds / 2 else None

    def summary(self) -> dict[str, Any]:
        """What `pedgui capacity --json` prints."""
        bound = self.lower_bound_s
        return {
            "lower_bound_s": round(bound, 3) if math.isfinite(bound) else None,
            "limited_by": self.limited_by,
            "checks": [check.summary() for check in self.checks],
            "left_out": list(self.left_out),
            "warnings": list(self.warnings),
        }
