"""Recruitment by site and month."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import accumulate

from console.analysis.report.axes import Axes
from console.analysis.report.cohort import Cohort

_SITES_ACROSS = 7


@dataclass(frozen=True)
class Month:
    first_day: date
    by_site: Counter[str]
    so_far: int


@dataclass(frozen=True)
class Recruitment:
    months: list[Month]
    by_site: Counter[str]
    target: int | None

    @property
    def site_sets(self) -> list[list[str]]:
        """As many to a table as fit on paper. A study without sites has one table, of totals."""
        sites = sorted(self.by_site, key=lambda site: (not site, site.casefold())) if any(self.by_site) else []
        return [sites[start : start + _SITES_ACROSS] for start in range(0, len(sites) or 1, _SITES_ACROSS)]

    @property
    def axes(self) -> Axes:
        labels = [f"{month.first_day:%b %Y}" for month in self.months]
        return Axes.around(labels, [self.by_site.total(), self.target or 0], least_step=1)


def recruitment_of(cohort: Cohort) -> Recruitment:
    found: dict[int, Counter[str]] = {}
    for member in cohort.everyone.members:
        if day := member.entered_on:
            found.setdefault(day.year * 12 + day.month - 1, Counter())[member.case.participant.site] += 1
    counts = {n: found.get(n, Counter()) for n in range(min(found, default=0), max(found, default=-1) + 1)}
    totals = accumulate(sites.total() for sites in counts.values())
    months = [Month(date(n // 12, n % 12 + 1, 1), counts[n], total) for n, total in zip(counts, totals, strict=True)]
    return Recruitment(months, sum(found.values(), Counter()), cohort.study.report.target)
