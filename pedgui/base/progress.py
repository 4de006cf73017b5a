"""How long jobs report on themselves."""

from collections.abc import Callable

#: Called with what is being done and the share finished. It may raise to cancel the job.
Progress = Callable[[str, float], None]


def silent(activity: str, share: float) -> None:
    """Report to nobody."""
