"""Streams pictures into an MP4, WebM or GIF file, with the codecs that PyAV brings along."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import av.filter
import numpy as np
from av.video.reformatter import ColorRange, Colorspace, VideoReformatter

_CODECS: dict[str, tuple[str, dict[str, str]]] = {
    ".mp4": ("libx264", {"crf": "19", "preset": "veryfast"}),
    ".webm": ("libvpx-vp9", {"crf": "28", "b": "0", "deadline": "realtime", "cpu-used": "7"}),
    ".gif": ("gif", {}),
}
_BT709 = 1  # what players assume of a large picture, so say it and use it

Encode = Callable[[np.ndarray], None]


@contextmanager
def encoder(
    path: Path, size: tuple[int, int], fps: int, sample: Callable[[], np.ndarray]
) -> Iterator[Encode]:
    """Yield the function that takes each frame, as (rows, columns) of 0xAARRGGBB.

    A GIF has one palette, so that it need store only what changes. It is chosen from `sample`.
    """
    suffix = path.suffix.lower()
    codec, settings = _CODECS[suffix]
    flags = {"movflags": "+faststart"} if suffix == ".mp4" else {}
    with av.open(f"file:{path}", "w", suffix[1:], flags) as container:
        stream: Any = container.add_stream(codec, rate=fps, options=settings)
        stream.width, stream.height = size
        if suffix == ".gif":
            stream.pix_fmt, convert = "pal8", _to_palette(size, sample())
        else:
            stream.pix_fmt, convert = "yuv420p", _to_yuv()
            context = stream.codec_context
            context.colorspace = context.color_primaries = context.color_trc = _BT709
        count = 0

        def encode(pixels: np.ndarray) -> None:
            nonlocal count
            frame = convert(_frame(pixels, count))
            frame.pts, frame.time_base = count, Fraction(1, fps)
            container.mux(stream.encode(frame))
            count += 1

        yield encode
        container.mux(stream.encode())


def _frame(pixels: np.ndarray, number: int) -> av.VideoFrame:
    channels = pixels.view(np.uint8).reshape(*pixels.shape, 4)
    frame = av.VideoFrame.from_ndarray(channels, format="bgra")
    frame.pts, frame.time_base = number, Fraction(1)
    return frame


def _to_yuv() -> Callable[[av.VideoFrame], Any]:
    reformatter = VideoReformatter()
    return lambda frame: reformatter.reformat(
        frame, format="yuv420p", dst_colorspace=Colorspace.ITU709, dst_color_range=ColorRange.MPEG
    )


def _to_palette(size: tuple[int, int], sample: np.ndarray) -> Callable[[av.VideoFrame], Any]:
    chooser = av.filter.Graph()
    source = _source(chooser, sample.shape[::-1])
    chooser.link_nodes(source, chooser.add("palettegen"), chooser.add("buffersink")).configure()
    chooser.push(_frame(sample, 0))
    chooser.push(None)
    palette: Any = chooser.pull()

    graph = av.filter.Graph()
    pictures, palettes = _source(graph, size), _source(graph, (16, 16))
    mapper = graph.add("paletteuse", "dither=none:diff_mode=rectangle")
    pictures.link_to(mapper, 0, 0)
    palettes.link_to(mapper, 0, 1)
    mapper.link_to(graph.add("buffersink"))
    graph.configure()
    palette.pts = 0
    palettes.push(palette)
    palettes.push(None)

    def convert(frame: av.VideoFrame) -> Any:
        pictures.push(frame)
        return graph.pull()

    return convert


def _source(graph: av.filter.Graph, size: tuple[int, ...]) -> Any:
    return graph.add_buffer(width=size[0], height=size[1], format="bgra", time_base=Fraction(1))
