"""Finds the shipped layouts and resources, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent

LAYOUTS = _ROOT / "layouts"
RESOURCES = _ROOT / "resources"
