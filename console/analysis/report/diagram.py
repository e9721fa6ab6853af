"""Places the flow's boxes and arrows on the page."""

import textwrap
from dataclasses import dataclass, field

from console.analysis.report.flow import Box, Flow, Line

_PAGE, _LINE, _PADDING, _GAP, _INDENT = 720, 19, 10, 24, 12
_WIDEST, _NARROWEST, _LETTER, _COUNT = 320, 220, 7, 76


@dataclass(frozen=True)
class Text:
    line: Line
    parts: list[tuple[str, float]]  # each with its baseline
    x: float


@dataclass(frozen=True)
class Placed:
    x: float
    y: float
    width: float
    height: float
    texts: list[Text]
    group: str
    is_main: bool

    @property
    def middle(self) -> float:
        return self.x + self.width / 2

    @property
    def bottom(self) -> float:
        return self.y + self.height


@dataclass
class Diagram:
    """The CONSORT diagram, laid out for drawing."""

    width: float
    boxes: list[Placed] = field(default_factory=list)
    arrows: list[str] = field(default_factory=list)

    @property
    def height(self) -> float:
        return max(box.bottom for box in self.boxes) + 1

    def place(self, box: Box, x: float, y: float, width: float, group: str = "", is_main: bool = False) -> Placed:
        texts, baseline = [], y + _PADDING - 5
        for line in box:
            letters = int((width - 2 * _PADDING - _COUNT - line.depth * _INDENT) / _LETTER)
            parts = [
                (part, baseline + _LINE * n) for n, part in enumerate(textwrap.wrap(line.text, letters) or [""], 1)
            ]
            texts.append(Text(line, parts, x + _PADDING + line.depth * _INDENT))
            baseline += _LINE * len(parts)
        self.boxes.append(Placed(x, y, width, baseline + _PADDING + 5 - y, texts, group, is_main))
        return self.boxes[-1]

    def join(self, upper: Placed, lower: Placed) -> None:
        bend = upper.bottom + _GAP / 2
        self.arrows.append(f"M{upper.middle:g} {upper.bottom:g}V{bend:g}H{lower.middle:g}V{lower.y:g}")


def draw_flow(flow: Flow) -> Diagram:
    count = len(flow.branches)
    diagram = Diagram(max(_PAGE, count * (_NARROWEST + _GAP)))
    middle = diagram.width / 2 if count > 1 else _WIDEST / 2 + 1
    registered = diagram.place(flow.registered, middle - _WIDEST / 2, 1, _WIDEST, is_main=True)
    left = min(middle + _WIDEST / 2 + 2 * _GAP, diagram.width - _WIDEST - 1)
    aside = diagram.place(flow.not_entered, left, registered.bottom + _GAP / 2, _WIDEST)
    diagram.arrows.append(f"M{middle:g} {aside.y + aside.height / 2:g}H{aside.x:g}")
    entered = diagram.place(flow.entered, registered.x, aside.bottom + _GAP, _WIDEST, is_main=True)
    diagram.join(registered, entered)
    _draw_branches(diagram, flow, entered)
    return diagram


def _draw_branches(diagram: Diagram, flow: Flow, entered: Placed) -> None:
    count = len(flow.branches)
    share = diagram.width / count if count > 1 else 2 * entered.middle
    width, above = min(_WIDEST, share - _GAP * (count > 1)), [entered] * count
    for level, boxes in enumerate(zip(*flow.branches.values(), strict=True)):
        top = max(box.bottom for box in above) + _GAP * (1.5 if level == 0 and count > 1 else 1)
        for index, (group, box) in enumerate(zip(flow.branches, boxes, strict=True)):
            placed = diagram.place(
                box, share * (index + 0.5) - width / 2, top, width, group, len(boxes) > 1 and not level
            )
            diagram.join(above[index], placed)
            above[index] = placed
