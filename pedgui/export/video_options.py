"""What can be chosen about a video. Loads neither Qt nor a codec."""

import re
from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_DURATION
from pedgui.base.parameters import Declared, parameter

VIDEO_FORMATS = {".mp4": "MP4 (H.264)", ".webm": "WebM (VP9)", ".gif": "GIF"}
_FASTEST_GIF = 50  # frames a second; viewers slow down anything quicker


class VideoOptions(Declared):
    width: int = parameter(1280, "Rounded down to even.", unit="pixels", low=160, high=7680)
    height: int = parameter(720, "Rounded down to even.", unit="pixels", low=120, high=4320)
    fps: int = parameter(25, "Frames a second.", low=1, high=120)
    speed: float | None = parameter(
        None,
        "Times real time. If empty, the lowest round speed that takes at most 30 s.",
        low=0.05,
        high=100_000,
    )
    start: float = parameter(0.0, "Simulated time to begin at.", unit="s", low=0, high=MAX_DURATION)
    end: float | None = parameter(
        None, "Simulated time to stop at. If empty, the end.", unit="s", low=0, high=MAX_DURATION
    )
    map: str = parameter("", "The map under the people. If empty, none.")
    colour: Literal["group", "speed", "state"] = parameter("group", "What people's colours tell.")
    trails: bool = parameter(False, "Draw the last seconds of everyone's path.")
    clock: bool = parameter(True, "Show the time and the head count.")
    legend: bool = parameter(True, "Explain the colours.")
    panels: bool = parameter(False, "Put live plots beside the plan.")
    theme: Literal["light", "dark"] = parameter("light", "The colours of the picture.")

    @model_validator(mode="after")
    def _ends_after_start(self) -> Self:
        if self.end is not None and self.end <= self.start:
            raise InputError(f"end ({self.end:g} s) must come after start ({self.start:g} s).")
        return self

    def check_file(self, path: Path) -> None:
        """Refuse a file that cannot hold this video."""
        suffix = path.suffix.lower()
        if suffix not in VIDEO_FORMATS:
            raise InputError(
                f"{path}: a video's name must end in one of {', '.join(VIDEO_FORMATS)}."
            )
        if suffix == ".gif" and self.fps > _FASTEST_GIF:
            raise InputError(f"{path}: a GIF shows at most {_FASTEST_GIF} frames a second.")


def parse_size(text: str) -> dict[str, int]:
    """`1280x720` as the keys `width` and `height`."""
    if not (match := re.fullmatch(r"\s*(\d{1,6})\s*[x×]\s*(\d{1,6})\s*", text, re.IGNORECASE)):
        raise InputError(f"The size '{text}' is not of the form 1280x720.")
    return {"width": int(match[1]), "height": int(match[2])}
