"""The formats that can be imported."""

import os
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name

from pedgui.base.errors import InputError
from pedgui.importers.plan import Imported, Plan
from pedgui.importers.roles import RoleRules


@dataclass(frozen=True)
class Format:
    title: str
    suffixes: tuple[str, ...]
    reader: str  # a `Plan` class, loaded on first use because ezdxf is slow to import


FORMATS = (Format("WKT floor", (".wkt", ".txt"), "pedgui.importers.wkt:WktPlan"),)


def file_filters() -> list[str]:
    """Filters for a file dialog: all plans, then each format."""
    rows = [(format_.title, format_.suffixes) for format_ in FORMATS]
    rows.insert(0, ("All plans", tuple(suffix for _, suffixes in rows for suffix in suffixes)))
    return [f"{title} ({' '.join(f'*{s}' for s in suffixes)})" for title, suffixes in rows]


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read a file once. `Plan.convert` then makes a layout for any unit and roles."""
    path = Path(path)
    for format_ in FORMATS:
        if path.suffix.casefold() in format_.suffixes:
            plan: Plan = resolve_name(format_.reader)(path)
            return plan
    raise InputError(f"{path}: unknown kind of file.")


def import_plan(
    path: str | os.PathLike[str],
    *,
    unit: str | None = None,
    scale: float | None = None,
    roles: RoleRules = (),
) -> Imported:
    """Read a plan and convert it to a layout.

    `unit` is one of m, cm, mm, in and ft; `scale` is the metres in a drawing unit. Without
    either, the file's own unit is used. `roles` maps layer names or patterns to roles.
    """
    return read_plan(path).convert(unit=unit, scale=scale, roles=roles)
