"""`pedgui export-floor`: the walkable floor for CAD and other simulators."""

from pathlib import Path
from typing import Annotated

import typer

from pedgui.base.files import prepare_file
from pedgui.cli.common import LayoutArgument


def export_floor(
    source: LayoutArgument,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE", help="A .wkt or .dxf file.")],
) -> None:
    """Write the walkable floor of a layout as WKT or DXF."""
    from pedgui.export import floor
    from pedgui.layout.file import load_layout

    layout = load_layout(source)
    prepare_file(out)
    floor.export_floor(layout, out)
    print(f"Wrote {out}")
