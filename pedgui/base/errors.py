"""The error that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the file or element, the value and the remedy."""


def suggest(word: str, valid: Iterable[str]) -> str:
    """Return a sentence that offers the valid word nearest to `word`, or lists the choices."""
    by_folded = {choice.casefold(): choice for choice in valid}
    if nearest := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    if not by_folded:
        return "There are none."
    listed = list(by_folded.values())
    return f"Choose from: {', '.join(listed[:20])}{', …' if len(listed) > 20 else ''}."
