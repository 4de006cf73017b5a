"""The view of the plan, for drawing and watching alike."""

import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from pedgui.gui.document import Document


class Canvas(pg.GraphicsView):
    """Items in `view_box` are in metres from `document.origin`, with y up."""

    clicked = Signal(float, float)  # a plain click with the Select tool, in those coordinates

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.view_box = pg.ViewBox(lockAspect=True, enableMenu=False, enableMouse=False)
        self.setCentralItem(self.view_box)
