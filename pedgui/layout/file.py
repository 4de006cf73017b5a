"""The layout file: JSON with shapes as WKT."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pedgui.base.assets import LAYOUTS
from pedgui.base.errors import InputError, suggest
from pedgui.base.files import write_text
from pedgui.base.text import decode, parse_json, read_bytes
from pedgui.layout.distributions import Distribution
from pedgui.layout.elements import ELEMENT_TYPES, Element
from pedgui.layout.layout import Background, Layout, Settings
from pedgui.layout.shapes import to_wkt

FORMAT = "pedgui-layout"
VERSION = 1


def examples() -> dict[str, Path]:
    """The shipped layouts by name."""
    return {path.stem: path for path in sorted(LAYOUTS.rglob("*.json"), key=lambda p: p.stem)}


def load_layout(source: str | os.PathLike[str]) -> Layout:
    """Read a layout from a path, or a shipped example by its name."""
    path = Path(source)
    if not os.path.isfile(path) and path.name == str(source):  # noqa: PTH113  never raises
        shipped = examples()
        if path.name.casefold() in shipped:
            path = shipped[path.name.casefold()]
        elif not path.suffix:
            raise InputError(f"'{source}' is no file and no example. {suggest(path.name, shipped)}")
    content = read_bytes(path)
    try:
        return layout_from_json(parse_json(decode(content)))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save_layout(layout: Layout, path: str | os.PathLike[str]) -> None:
    """Write a layout atomically: if this fails, an earlier file is intact."""
    write_text(Path(path), layout_to_text(layout))


def layout_to_text(layout: Layout) -> str:
    """The file's content, with a line an element so that diffs stay readable."""

    def compact(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    rows = ",\n".join(f"    {compact(element_to_json(element))}" for element in layout.elements)
    entries = {"format": compact(FORMAT), "version": str(VERSION), "name": compact(layout.name)}
    if layout.description:
        entries["description"] = compact(layout.description)
    entries["elements"] = f"[\n{rows}\n  ]" if rows else "[]"
    entries["simulation"] = compact(dict(layout.simulation))
    if layout.background:
        entries["background"] = compact(dict(layout.background))
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in entries.items()) + "\n}\n"


def element_to_json(element: Element) -> dict[str, Any]:
    """An element's keys, without those at their default."""
    entries: dict[str, Any] = {"kind": element.kind, "name": element.name}
    entries["shape"] = to_wkt(element.shape)
    for key, field in type(element).model_fields.items():
        value = getattr(element, key)
        if key not in entries and value != field.default:
            entries[key] = value.to_json() if isinstance(value, Distribution) else value
    return entries


def layout_from_json(document: Any) -> Layout:
    """Build a layout from parsed JSON."""
    entries = _entries(document, "A layout file")
    _check_format(entries.pop("format", None), entries.pop("version", None))
    listed = entries.get("elements", [])
    if not isinstance(listed, list):
        raise InputError("elements must be a list in [ ].")
    entries["elements"] = [element_from_json(entry, n) for n, entry in enumerate(listed, 1)]
    for key, section in (("simulation", Settings), ("background", Background)):
        if (values := entries.pop(key, None)) is not None:
            try:
                entries[key] = section(**_entries(values, "It"))
            except InputError as error:
                raise InputError(f"{key}: {error}") from None
    return Layout(**entries)


def element_from_json(entry: Any, number: int = 1) -> Element:
    """Build an element from parsed JSON. `number` is its place in the list, for messages."""
    entries = _entries(entry, f"Element {number}")
    label = f"'{entries['name']}'" if entries.get("name") else str(number)
    if "kind" not in entries:
        raise InputError(f"Element {label} has no 'kind'. {suggest('', ELEMENT_TYPES)}")
    kind = str(entries.pop("kind")).strip().casefold()
    if kind not in ELEMENT_TYPES:
        raise InputError(f"Element {label}: Unknown kind '{kind}'. {suggest(kind, ELEMENT_TYPES)}")
    try:
        return ELEMENT_TYPES[kind](**entries)
    except InputError as error:
        raise InputError(f"{kind.capitalize()} {label}: {error}") from None


def _entries(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be an object in {{ }}, not {value!r:.40}.")
    entries: dict[str, Any] = {}
    for key, entry in value.items():
        if (folded := key.strip().casefold()) in entries:
            raise InputError(f"{what} has the key '{folded}' twice. Remove one.")
        entries[folded] = entry
    return entries


def _check_format(format_: Any, version: Any) -> None:
    if str(format_).strip().casefold() != FORMAT:
        raise InputError(
            f'This is not a pedgui layout: it lacks "format": "{FORMAT}". '
            "For another program's file, use `pedgui import`."
        )
    try:
        number = float(str(version))
    except ValueError:
        number = 0.0
    if number > VERSION:
        raise InputError(
            f"The file has version {version}, newer than this pedgui reads ({VERSION}). "
            "Update pedgui to open it."
        )
    if number != VERSION:
        raise InputError(f'version is {version!r:.40}. Write "version": {VERSION}.')
