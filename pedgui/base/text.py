"""Reads users' text files in the encodings that editors save."""

import codecs
import json
import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_FILE_BYTES, MAX_JSON_VALUES, MAX_NESTING

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: Without a mark, the zero bytes of the first, ASCII, characters tell the encoding.
_ZEROS = (
    (rb"\0\0\0[^\0]", "utf-32-be"),
    (rb"[^\0]\0\0\0", "utf-32-le"),
    (rb"\0[^\0]", "utf-16-be"),
    (rb"[^\0]\0", "utf-16-le"),
)
_WESTERN_SIGNS = set("°²×–—…€§·«»„“”‘’ºª©®±µ½\xa0")
#: Letters of Windows-1252 whose bytes more often stand for Turkish or Central European ones.
_DOUBTFUL_LETTERS = set("ðþýÐÞÝ")


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or raise an `InputError`, to which the caller adds the path."""
    try:
        if path.is_dir():
            raise InputError("This is a folder. Give the name of a file.")
        with path.open("rb") as file:
            too_large = path.stat().st_size > MAX_FILE_BYTES
            content = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read it: {getattr(error, 'strerror', None) or error}.") from error
    if too_large or len(content) > MAX_FILE_BYTES:
        raise InputError(f"It is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return content


def decode_unicode(content: bytes) -> str | None:
    """Decode UTF-8, UTF-16 or UTF-32. None means some other encoding."""
    wide = next((name for mark, name in _MARKS if content.startswith(mark)), None) or next(
        (name for zeros, name in _ZEROS if re.match(zeros, content)), None
    )
    try:
        return content.decode(wide or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if wide or error.reason == "unexpected end of data":
            raise InputError("The file is cut short or damaged, or is not text.") from error
        return None


def decode(content: bytes) -> str:
    """Decode Unicode, or Windows-1252 where that gives plausible Western European text.

    Bytes do not say which legacy code page they are in, so anything else is refused.
    """
    text = decode_unicode(content)
    if text is None:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        if "\0" not in text:
            _require_western(text)
    if "\0" in text.rstrip("\0"):
        raise InputError("This is not a text file.")
    return text.rstrip("\0\x1a")


def _require_western(text: str) -> None:
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        before, after = text[max(run.start() - 1, 0) : run.start()], text[run.end() : run.end() + 1]
        if not _is_western(before, run[0], after):
            line = text.count("\n", 0, run.start()) + 1
            shown = text[max(run.start() - 12, 0) : run.end() + 12][:50].strip()
            raise InputError(
                f"Line {line} is not UTF-8, and its code page cannot be told: as Windows-1252 "
                f"it reads {shown!r}. Save the file as UTF-8."
            )


def _is_western(before: str, run: str, after: str) -> bool:
    """Western words have an accent here and there; other scripts come out as rows of them."""
    letters = [c for c in run if c not in _WESTERN_SIGNS]
    if not letters:
        return len(run) <= 2
    if len(run) > 3 or len(letters) > 2 or _DOUBTFUL_LETTERS.intersection(letters):
        return False
    if any(unicodedata.category(c) not in ("Ll", "Lu") for c in letters):
        return False
    if run[0] in "ÃÂ" and len(run) > 1:  # UTF-8 mixed in
        return False
    capital_inside = before.islower() and run[0].isupper()
    return not capital_inside and (before.isalpha() or after.isalpha() or run in "àÀéÉèÈØø")


def parse_json(text: str) -> Any:
    """Parse JSON, with errors that say where it breaks. A key given twice is an error."""
    if not text.strip():
        raise InputError("The file is empty.")
    if sum(map(text.count, ",[{")) > MAX_JSON_VALUES:
        raise InputError(f"It holds more than the limit of {MAX_JSON_VALUES:,} values.")
    try:
        document = json.loads(text, object_pairs_hook=_unique, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Not valid JSON at line {error.lineno}, column {error.colno}: {_cause(error)}"
        ) from error
    except InputError:
        raise
    except RecursionError as error:
        raise _too_deep() from error
    except ValueError as error:
        raise InputError("The JSON holds a number with thousands of digits.") from error
    level = [document]
    for _ in range(MAX_NESTING + 1):
        nested = (value for value in level if isinstance(value, dict | list))
        level = [
            v for value in nested for v in (value.values() if isinstance(value, dict) else value)
        ]
    if level:
        raise _too_deep()
    if re.search(r"\\u[dD][89a-fA-F]", text) and (
        half := re.search("[\ud800-\udfff]", json.dumps(document, ensure_ascii=False))
    ):
        raise InputError(f"The escape \\u{ord(half[0]):x} is half of a character. Remove it.")
    return document


def _too_deep() -> InputError:
    return InputError(f"The JSON is nested more than {MAX_NESTING} deep.")


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        first, second, *_ = (f"{value!r:.30}" for other, value in pairs if other == key)
        owner = f" in '{entries['name']!s:.60}'" if "name" in entries else ""
        raise InputError(
            f"The key '{key}' is given twice{owner}: {first} and {second}. Remove one."
        )
    return entries


def _cause(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the file ends too early. It is cut short, or lacks a closing quote or bracket."
    if (before.endswith(",") and rest[0] in "]}") or "trailing comma" in error.msg:
        return "remove the comma before the closing bracket."
    if rest.startswith(("//", "/*", "#")):
        return "JSON allows no comments."
    if rest[0] in "'“”„‘’":
        return 'use straight double quotes (").'
    if re.search(r"\d,$", before) and rest[0].isdigit():
        return "write numbers with a decimal point and no comma."
    return f"{error.msg}, at {rest[:20]!r}."
