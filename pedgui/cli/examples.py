"""`pedgui examples`."""

from pedgui.cli.common import print_table


def examples() -> None:
    """List the layouts that come with pedgui."""
    from pedgui.layout import file

    layouts = {name: file.load_layout(path) for name, path in file.examples().items()}
    print_table(
        ["Example", "Model", "What it shows"],
        ((name, it.simulation.model, it.description or it.name) for name, it in layouts.items()),
    )
