"""`pedgui export-floor`: the walkable floor for CAD and other simulators."""

from pathlib import Path
from typing import Annotated

import typer

from pedgui.base.files import prepare_file
from pedgui.export import floor
from pedgui.layout.file import load_layout


def export_floor(
    layout: Annotated[
        str, typer.Argument(metavar="LAYOUT", help="A layout file, or the name of an example.")
    ],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE", help="A .wkt or .dxf file.")],
) -> None:
    """Write the walkable floor of a layout as WKT or DXF."""
    loaded = load_layout(layout)
    prepare_file(out)
    floor.export_floor(loaded, out)
    print(f"Wrote {out}")
