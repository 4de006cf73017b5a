"""The icons of resources/icons, in the colour of the theme's text."""


from PySide6.QtGui import QIcon

from pedgui.base.assets import RESOURCES


def icon(name: str) -> QIcon:
    """An icon that follows the theme by itself."""
    return QIcon(str(RESOURCES / "icons" / f"{name}.svg"))
