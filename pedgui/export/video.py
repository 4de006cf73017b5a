"""A run as a video, streamed to disk. It needs no display."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from pedgui.base.errors import InputError
from pedgui.base.files import prepare_file, replacing
from pedgui.base.progress import Progress, silent
from pedgui.export.video_encoding import Encode, encoder
from pedgui.export.video_options import VideoOptions
from pedgui.measure.recorder import Clip
from pedgui.simulation.preparation import Preparation
from pedgui.simulation.results import Results
from pedgui.simulation.run import Run
from pedgui.view.look import Look
from pedgui.view.maps import map_key
from pedgui.view.moment import TRAIL, Frame, capture
from pedgui.view.painting import new_image, painting, pixels_of, start_qt
from pedgui.view.scales import every_colour, round_step
from pedgui.view.sheet import Sheet, Trimmings, page_of
from pedgui.view.theme import THEMES

_LONGEST = 30.0  # s of video, where no speed is given
_FINAL_HOLD = 1.0  # s for which the end of the run stays, so that its outcome can be read


@contextmanager
def video_writer(
    path: Path, run: Run, options: VideoOptions | None = None, progress: Progress = silent
) -> Iterator[Callable[[Clip], None]]:
    """Start filming a fresh run, and yield the function that takes each clip as it is made.

    The suffix picks the format. The file appears only when the block succeeds.
    """
    options = options or VideoOptions()
    options.check_file(path)
    film = _Film(run, options, progress)
    with replacing(path) as scratch, encoder(scratch, film.size, options.fps, film.sample()) as add:
        yield lambda clip: film.take(add)


def write_video(
    path: Path, preparation: Preparation, options: VideoOptions, progress: Progress = silent
) -> None:
    """Run a layout as far as the video goes, and film it."""
    prepare_file(path)
    run = Run(preparation)
    with video_writer(path, run, options, progress) as take:
        while run.status == "running" and run.time < (options.end or math.inf):
            take(run.step())


class _Film:
    def __init__(self, run: Run, options: VideoOptions, progress: Progress) -> None:
        start_qt()
        self._run, self._options, self._progress = run, options, progress
        self._moments = deque([capture(run)], maxlen=TRAIL + 1)
        key = options.map and map_key(options.map, self._moments[0].fields)
        self._look = Look(THEMES[options.theme], key, options.colour, options.trails)
        results = _rehearse(run, options.end or math.inf, progress)
        if options.start >= results.simulated_s:
            raise InputError(
                f"The video starts at {options.start:g} s, but the run is over at "
                f"{results.simulated_s:g} s. Start it earlier."
            )
        self._end = min(options.end or math.inf, results.simulated_s)
        span = self._end - options.start
        speed = options.speed or max(1.0, round_step(span / _LONGEST))
        self._stride = speed / options.fps
        self._count = math.ceil(span / self._stride - 1e-6) + 1
        over = results.status != "running" and self._end == results.simulated_s
        self._last_repeats = max(1, round(_FINAL_HOLD * options.fps * over))
        self._done = 0
        self.size = options.width // 2 * 2, options.height // 2 * 2
        page = page_of(*self.size)
        pace = f"{speed:g}× real time" if speed != 1 else ""
        trimmings = Trimmings(options.clock, options.legend, options.panels, pace=pace)
        self._sheet = Sheet(run.scene, results, page, self._look, trimmings)
        self._image = new_image(*self.size)
        self._image.setDevicePixelRatio(page.ratio)

    def sample(self) -> np.ndarray:
        """Pixels in all the colours that may come."""
        first = self._paint(0.0)
        spare = np.resize(every_colour(self._look.theme), (len(first) // 4, first.shape[1]))
        return np.vstack([first, spare])

    def take(self, add: Encode) -> None:
        """Add the frames that fall within the run's latest clip."""
        if self._done == self._count or self._run.time < self._options.start - TRAIL:
            self._progress("Running to the start", self._done / self._count)
            return
        self._moments.append(capture(self._run, self._moments[-1]))
        while self._done < self._count:
            time = min(self._options.start + self._done * self._stride, self._end)
            if time > self._run.time + 1e-3:
                break
            pixels = self._paint(time)
            self._done += 1
            for _ in range(self._last_repeats if self._done == self._count else 1):
                add(pixels)
            self._progress(f"Frame {self._done:,} of {self._count:,}", self._done / self._count)

    def _paint(self, time: float) -> np.ndarray:
        with painting(self._image) as painter:
            self._sheet.paint(painter, Frame(self._run.grid, time, tuple(self._moments)))
        return pixels_of(self._image)


def _rehearse(run: Run, until: float, progress: Progress) -> Results:
    """One seed gives one result, so a twin tells the length and the axes before filming starts."""
    twin = Run(Preparation(run.layout, run.problems, run.grid, run.scene))
    while twin.status == "running" and twin.time < until:
        twin.step()
        progress("Finding the length of the run", twin.share_done)
    return twin.results()
