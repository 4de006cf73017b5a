"""`pedgui models`."""

from typing import Annotated

import typer

from pedgui.cli.common import print_table


def models(
    name: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", help="Show this model's parameters.")
    ] = None,
) -> None:
    """List the models, or one model's parameters."""
    from pedgui.models.registry import model_names, model_type

    if name is None:
        types = map(model_type, model_names())
        print_table(
            ["Model", "Grids", "Use"], ((m.name, ", ".join(m.grids), m.summary) for m in types)
        )
        typer.echo("\n`pedgui models MODEL` lists the parameters that --set takes.")
        return
    model = model_type(name)
    typer.echo(f"{model.name}: {model.summary}\nSource: {model.source}\n")
    print_table(
        ["Parameter", "Default", "Allowed", "Meaning"],
        (
            (p.key, "" if p.default is None else str(p.default), p.allowed, p.help)
            for p in model.Parameters.declared()
        ),
    )
