"""Reads colours out of pictures, and makes frames to draw."""

import numpy as np
from PySide6.QtGui import QColor

from pedgui.view.moment import TRAIL, Frame, capture
from pedgui.view.painting import new_image, painting, pixels_of


def drawn(view, *coats, ground="#808080"):
    """(rows, columns, red green blue) after each of `coats` has been called with the painter."""
    image = new_image(view.width, view.height, view.ratio, ground)
    with painting(image) as painter:
        for coat in coats:
            coat(painter)
    return channels(image)


def channels(image):
    pixels = pixels_of(image)
    return pixels.view(np.uint8).reshape(*pixels.shape, 4)[..., 2::-1].astype(int)


def rgb(name):
    return np.array(QColor(name).getRgb()[:3])


def shows(picture, view, place, name, within=12):
    x, y = (view.to_points(np.array(place, float)) * view.ratio).astype(int)
    return bool(np.abs(picture[y, x] - rgb(name)).max() <= within)


def covered_by(picture, name, within=12):
    return np.abs(picture - rgb(name)).max(axis=2) <= within


def frame_at(run, time):
    moments = [capture(run)]
    while run.time < time and run.status == "running":
        run.step()
        moments.append(capture(run, moments[-1]))
    return Frame(run.grid, time, moments[-TRAIL - 1 :])
