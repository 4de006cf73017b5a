"""The strip of live panels."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QAction, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from pedgui.gui.watching.cards import Card, ChartCard, MapCard
from pedgui.gui.watching.key_figures import KeyFigures
from pedgui.gui.watching.playback import Playback
from pedgui.view.painting import colour, painting
from pedgui.view.theme import LIGHT, Theme

if TYPE_CHECKING:
    from pedgui.simulation.results import Results

_TURN = 45  # ms between two panels' updates
_ROOM_FOR_FIVE = 1280  # pixels


class Panels(QWidget):
    """They take turns to update, so that no frame of the plan has to wait for all of them."""

    def __init__(self, playback: Playback, keep: QAction) -> None:
        super().__init__()
        self.charts = [ChartCard(playback, key) for key in ("flow_density", "people", "exit_flow")]
        self.map = MapCard(playback, "density")
        self.figures = KeyFigures(playback, keep)
        self._cards: list[Card] = [self.charts[0], self.map, *self.charts[1:]]
        self._theme = LIGHT
        self._updates: list[Callable[[], None]] = [
            self.figures.refresh,
            *(card.update for card in self._cards),
        ]
        self._turn = self._turns_left = 0
        self._timer = QTimer(self, interval=_TURN)
        self._timer.timeout.connect(self._take_turn)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 1, 0, 0)
        row.setSpacing(1)
        for panel in (*self._cards, self.figures):
            row.addWidget(panel, 1)
        self.charts[-1].hide()
        playback.changed.connect(self._outdate)
        self.set_theme(LIGHT)

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        for card in self._cards:
            card.theme = theme
        self.figures.set_theme(theme)
        self.update()

    def keep(self, results: "Results | None") -> None:
        """Show a run behind the later ones."""
        self.figures.kept = results
        for chart in self.charts:
            chart.kept = results
        self._outdate()

    def sizeHint(self) -> QSize:
        return QSize(980, 200)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.charts[-1].setVisible(self.width() >= _ROOM_FOR_FIVE)

    def paintEvent(self, event: QPaintEvent) -> None:
        with painting(self) as painter:
            painter.fillRect(self.rect(), colour(self._theme.rule))

    def _outdate(self) -> None:
        self._turns_left = len(self._updates)
        if not self._timer.isActive():
            self._turn = 0
            self._timer.start()
            self._take_turn()

    def _take_turn(self) -> None:
        self._updates[self._turn % len(self._updates)]()
        self._turn += 1
        self._turns_left -= 1
        if not self._turns_left:
            self._timer.stop()
