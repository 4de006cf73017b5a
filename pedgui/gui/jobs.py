"""Runs work off the GUI thread, and keeps only the answer to the latest request."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from pedgui.base.progress import Progress

Work = Callable[[Progress], Any]


class CancelledError(BaseException):
    """Raised by a job's `progress` once its answer is no longer wanted."""


class Job(QObject):
    """One piece of work at a time. A new request cancels the last, and starts when that ends.

    The work gets a `progress` function, and is cancelled at its next call. Signals arrive on the
    GUI thread, and never for a request that was cancelled or superseded.
    """

    progressed = Signal(str, float)
    finished = Signal(object)
    failed = Signal(object)  # the exception
    _posted = Signal(int, str, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.busy = False
        self._request = 0
        self._thread: threading.Thread | None = None
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(self, work: Work) -> None:
        self._request += 1
        self.busy = True
        self._thread = threading.Thread(
            target=self._run, args=(work, self._request, self._thread), name="job", daemon=True
        )
        self._thread.start()

    def cancel(self) -> None:
        self._request += 1
        self.busy = False

    def wait(self, seconds: float | None = None) -> None:
        """Block until the thread has ended."""
        if self._thread:
            self._thread.join(seconds)

    def _run(self, work: Work, request: int, earlier: threading.Thread | None) -> None:
        def progress(activity: str, share: float) -> None:
            if request != self._request:
                raise CancelledError
            self._post(request, "progressed", (activity, share))

        if earlier:
            earlier.join()
        if request != self._request:
            return
        try:
            self._post(request, "finished", (work(progress),))
        except CancelledError:
            pass
        except Exception as error:
            self._post(request, "failed", (error,))

    def _post(self, request: int, signal: str, arguments: tuple[Any, ...]) -> None:
        with suppress(RuntimeError):  # the owner has been deleted
            self._posted.emit(request, signal, arguments)

    def _deliver(self, request: int, signal: str, arguments: tuple[Any, ...]) -> None:
        if request == self._request:
            self.busy = signal == "progressed"
            getattr(self, signal).emit(*arguments)
