"""The course of a rating as a picture. It holds numbers only, so it needs no font for any script."""

import io
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageDraw, ImageFont

from flows.state import Rating

WIDTH, HEIGHT = 900, 680
_SCALE = 2  # drawn large and shrunk, because Pillow does not smooth edges
_LEFT, _RIGHT, _TOP, _BOTTOM = 96, WIDTH - 24, 64, HEIGHT - 112
# No red and no green: the picture passes no verdict, and reads the same to the colour-blind.
_PAPER, _GRID, _LABEL, _LINE, _LATEST = "#ffffff", "#e3e8ee", "#465261", "#2f6fb0", "#12365c"
_MOST_DATES = 6


def draw_chart(
    ratings: Sequence[Rating], span: tuple[int, int], month_first: bool = False, right_to_left: bool = False
) -> bytes:
    """Time runs the way that the caption is read, and the scale stands where the reading begins."""
    image = Image.new("RGB", (WIDTH * _SCALE, HEIGHT * _SCALE), _PAPER)
    pen = ImageDraw.Draw(image)
    _grid(pen, span, right_to_left)
    step = (_RIGHT - _LEFT) / len(ratings)
    points = [(_LEFT + step * (index + 0.5), _height(rating.value, span)) for index, rating in enumerate(ratings)]
    points = [(WIDTH - x, y) for x, y in points] if right_to_left else points
    pen.line([(x * _SCALE, y * _SCALE) for x, y in points], fill=_LINE, width=8 * _SCALE, joint="curve")
    _dates(pen, ratings, points, month_first)
    radius = min(34.0, step * 0.46)
    for index, (rating, point) in enumerate(zip(ratings, points, strict=True)):
        _bubble(pen, point, rating.shown, radius, is_latest=index == len(ratings) - 1)
    output = io.BytesIO()
    image.reduce(_SCALE).save(output, "PNG")
    return output.getvalue()


def _height(value: float, span: tuple[int, int]) -> float:
    return _BOTTOM - (min(max(value, span[0]), span[1]) - span[0]) / (span[1] - span[0]) * (_BOTTOM - _TOP)


def _grid(pen: ImageDraw.ImageDraw, span: tuple[int, int], right_to_left: bool) -> None:
    start, end, label = (WIDTH - x if right_to_left else x for x in (_LEFT, _RIGHT, _LEFT - 20))
    least = -(-(span[1] - span[0]) // 10)
    every = next((step for step in (1, 2, 5, 10, 20, 25, 50, 100) if step >= least), least)
    for value in range(span[0], span[1] + 1, every):
        y = _height(value, span)
        pen.line([(start * _SCALE, y * _SCALE), (end * _SCALE, y * _SCALE)], fill=_GRID, width=2 * _SCALE)
        _write(pen, (label, y), str(value), 34, _LABEL, "lm" if right_to_left else "rm")


def _dates(
    pen: ImageDraw.ImageDraw, ratings: Sequence[Rating], points: Sequence[tuple[float, float]], month_first: bool
) -> None:
    every = -(-len(ratings) // _MOST_DATES)
    for index in range(len(ratings) - 1, -1, -every):
        day = ratings[index].day
        text = f"{day.month}/{day.day}" if month_first else f"{day.day}/{day.month}"
        _write(pen, (points[index][0], _BOTTOM + 74), text, 34, _LABEL, "mm")


def _bubble(pen: ImageDraw.ImageDraw, point: tuple[float, float], text: str, radius: float, is_latest: bool) -> None:
    radius *= 1.25 if is_latest else 1
    fill, ink = (_LATEST, _PAPER) if is_latest else (_PAPER, _LATEST)
    centre = (point[0] * _SCALE, point[1] * _SCALE)
    pen.circle(centre, radius * _SCALE, fill=fill, outline=_LATEST if is_latest else _LINE, width=5 * _SCALE)
    _write(pen, point, text, round(radius * (1.25 if len(text) < 3 else 2.7 / len(text))), ink, "mm", bold=True)


def _write(
    pen: ImageDraw.ImageDraw, at: tuple[float, float], text: str, size: int, ink: str, anchor: str, bold: bool = False
) -> None:
    place = (at[0] * _SCALE, at[1] * _SCALE)
    pen.text(place, text, fill=ink, font=_font(size * _SCALE), anchor=anchor, stroke_width=_SCALE if bold else 0)


@cache
def _font(size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(size)
