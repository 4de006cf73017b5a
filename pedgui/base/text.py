"""Reads users' text files in the encodings that editors save."""

import codecs
import json
from pathlib import Path
from typing import Any

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or raise an `InputError` that names it."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return content


def decode(content: bytes) -> str:
    """Decode Unicode by its byte-order mark or zero bytes, and anything else as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def parse_json(text: str) -> Any:
    """Parse JSON, with errors that say where it breaks."""
    if not text.strip():
        raise InputError("The file is empty.")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}. "
            "The file may be cut short or mistyped there."
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError("The JSON is nested too deeply or holds an endless number.") from error
