"""The rehearsal's report: one HTML file that loads nothing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from statistics import median
from zoneinfo import ZoneInfo

import jinja2

from console.simulation.rehearsal.costs import segments, show_character
from console.simulation.rehearsal.event_times import rhythms
from console.simulation.rehearsal.evidence import Line
from console.simulation.rehearsal.figures import Burden, Figures
from console.simulation.rehearsal.promises import Promise
from console.simulation.rehearsal.recruiting import ages_for
from console.simulation.rehearsal.running import FIRST_DAY, Rehearsal
from scheduler.protocol.addresses import EMAIL
from scheduler.protocol.study import STAFF, Study

_ASSETS = Path(__file__).with_name("assets")
_COSTLIEST = 8


@dataclass
class Week:
    number: int
    kinds: Counter[str] = field(default_factory=Counter)
    urgent: int = 0
    texts_to_read: int = 0

    @property
    def total(self) -> int:
        return self.kinds.total()


def render(study: Study, rehearsal: Rehearsal, figures: Figures, price: Decimal) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    zone = ZoneInfo(study.timezone)

    def by_day(lines: list[Line]) -> list[tuple[date, list[Line]]]:
        return [(day, list(own)) for day, own in groupby(lines, lambda line: line.at.astimezone(zone).date())]

    pages.filters |= {
        "count": lambda number: f"{round(number):,}",
        "cost": lambda count: f"{Decimal(count) * price:,.2f}",
        "clock": lambda moment: f"{moment.astimezone(zone):%H:%M}",
        "words": lambda name: name.replace("_", " ").capitalize(),
        "median": median,
        "segments": segments,
        "character": show_character,
        "by_day": by_day,
    }
    return pages.get_template("report.html").render(
        study=study,
        title=study.title.text(study.languages[0]),
        rehearsal=rehearsal,
        figures=figures,
        price=price,
        first_day=FIRST_DAY,
        promises=list(Promise),
        warnings=list(warnings(study, rehearsal, figures)),
        burdens=_burdens(study, figures),
        costliest=figures.costs.costliest(_COSTLIEST),
        weeks=weeks(figures),
        kinds=sorted({kind for _, kind, _ in figures.alerts}),
        steps={step.id: step.name for step in study.intake.steps},
        rhythms=rhythms(study),
        ages=ages_for(study),
    )


def warnings(study: Study, rehearsal: Rehearsal, figures: Figures) -> Iterator[str]:
    """What may be a mistake in the study, and breaks no promise."""
    if figures.entered < rehearsal.participants:
        step = Counter({step: n for (_, step), n in figures.exits.items() if step}).most_common(1)
        where = f"Most stopped at the step '{step[0][0]}'" if step else "They passed every step but had no stratum"
        yield f"Only {figures.entered} of {figures.approached} families got in. {where}: check that it can be met."
    for name in (name for name in study.roles if name in study.roles_asked and name != STAFF):
        if set(study.roles[name].channels) == {EMAIL} and not study.roles[name].helped_by:
            yield f"The {name} is reached only by e-mail, which needs the web form, and so was not rehearsed."
    if never := [
        f"{timepoint} ({role})" for timepoint, role in study.occasions if (timepoint, role) not in figures.burdens
    ]:
        yield f"Nobody was asked {', '.join(never)}. That may be chance; if more participants do not help, check why."


def weeks(figures: Figures) -> list[Week]:
    found = [Week(number + 1) for number in range((figures.last_day - FIRST_DAY) // timedelta(weeks=1) + 1)]
    for (day, kind, level), count in figures.alerts.items():
        week = found[(day - FIRST_DAY) // timedelta(weeks=1)]
        week.kinds[kind] += count
        week.urgent += count * (level == "urgent")
    for day, count in figures.texts_to_read.items():
        found[(day - FIRST_DAY) // timedelta(weeks=1)].texts_to_read += count
    return found


def _burdens(study: Study, figures: Figures) -> dict[str, list[tuple[str, Burden]]]:
    """By role, in the study's order."""
    found = {
        role: [
            (at, figures.burdens[at, of]) for at, of in study.occasions if of == role and (at, of) in figures.burdens
        ]
        for role in study.roles
    }
    return {role: rows for role, rows in found.items() if rows}
