"""What the API takes and gives. A field, once released, keeps its name and its meaning."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict, Field


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid")

    reason: str = Field("", max_length=2000, description="Why. It goes into the audit trail.")


class Enrolment(_Request):
    columns: dict[str, str] = Field(
        description="As in a roster's row. Without `id`, the next free one is taken.",
        examples=[{"name": "Made-up Child", "date_of_birth": "2016-05-01", "parent_phone": "+447400000011"}],
    )
    anyway: bool = Field(
        False, description="Insist, where it looks like a child who is registered, or like another child."
    )


class EventDate(_Request):
    date: str = Field(description="ISO, with or without a local time.", examples=["2027-02-01", "2027-02-01 14:30"])
    number: int | None = Field(None, ge=1, le=10_000, description="Which occurrence. By default, the first.")


class Handling(_Request):
    note: str = Field("", max_length=5000)


class Saved(BaseModel):
    participant: str
    notes: list[str]


class AlertSummary(BaseModel):
    alert: int
    participant: str | None
    role: str | None
    timepoint: str | None
    kind: str
    level: str
    state: str
    summary: str
    raised_at: datetime
    crisis_undelivered: bool


class Alerts(BaseModel):
    alerts: list[AlertSummary]


class Score(BaseModel):
    timepoint: str
    occurrence: int
    role: str
    instrument: str
    scale: str
    value: str | None = Field(description="Exactly as in the exports. Null if it cannot be scored.")
    band: str | None


class Scores(BaseModel):
    participant: str
    scores: list[Score]


class Problem(BaseModel):
    error: str
    fields: dict[str, str] = Field(default_factory=dict)
