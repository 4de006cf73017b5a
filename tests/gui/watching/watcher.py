"""A user who plays runs."""

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from tests.gui.user import LEFT, PLAIN, User

_COMPILING = 120_000  # ms


class Watcher(User):
    def __init__(self, window, qtbot):
        super().__init__(window, qtbot)
        self.watching = window.watching
        self.playback, self.panels = self.watching.playback, self.watching.panels

    def open(self, *elements, **keys):
        self.begin(*elements, **keys)
        self.ready()

    def ready(self):
        self.qtbot.waitUntil(lambda: self.playback.frame is not None, timeout=_COMPILING)

    def play_to_the_end(self):
        self.choose(self.watching.speed_picker, "Max")
        self.press("Space")
        self.until(lambda: self.playback.at_end and not self.playback.playing)

    def scrub(self, seconds):
        timeline = self.watching.timeline
        QTest.mouseClick(timeline, LEFT, PLAIN, QPoint(round(timeline.x_of(seconds)), 14))

    def export(self, entry, *answers):
        self.will(*answers)
        self.menu(entry)
        self.until(lambda: not self.watching.exporting.tasks)
