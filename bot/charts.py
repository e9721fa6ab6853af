"""A chart as it waits in the outbox or behind a link: its numbers, drawn only when needed."""

from datetime import date
from typing import Any

from flows.dates import puts_month_first
from flows.state import Feedback, Rating
from flows.writing import is_right_to_left

CHART_PATH = "/c/"


def chart_data(feedback: Feedback, month_first: bool) -> dict[str, Any]:
    ratings = [[rating.day.isoformat(), rating.value] for rating in feedback.ratings]
    return {
        "ratings": ratings,
        "range": list(feedback.range),
        "month_first": month_first or puts_month_first(feedback.language),
        "right_to_left": is_right_to_left(feedback.language),
    }


def render_chart(data: dict[str, Any]) -> bytes:
    from flows.chart import draw_chart

    ratings = [Rating(date.fromisoformat(day), value) for day, value in data["ratings"]]
    return draw_chart(
        ratings, (data["range"][0], data["range"][1]), data["month_first"], data.get("right_to_left", False)
    )
