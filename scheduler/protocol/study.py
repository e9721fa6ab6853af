"""What `study.yaml` may hold. docs/study.md explains each key."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo

import phonenumbers
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from flows.dates import writes_month_first
from flows.vocabulary import LANGUAGES
from instruments.expressions import Expression
from instruments.loading import InstrumentFile
from instruments.mistakes import suggest
from instruments.validation import Id, Model, refuse
from instruments.wording import Text
from scheduler.protocol.addresses import read_mailbox, read_timezone
from scheduler.protocol.local_time import WEEKDAYS, Duration, Hours, HoursOfDay, Span, TimeOfDay
from scheduler.protocol.timepoints import COMPLETE, LOWER, ONE_OR_MORE, Derived, FollowUp, Ids, Name, Timepoint
from scheduler.protocol.trial_rules import Intake, Measure, Randomisation, Report

CHILD, STAFF = "child", "staff"
IDLE_AFTER = timedelta(hours=1)


def _read_with(reader: Callable[[str], str]) -> AfterValidator:
    def read(text: str) -> str:
        try:
            return reader(text)
        except ValueError as error:
            refuse(str(error))

    return AfterValidator(read)


def _country(text: str) -> str:
    if text.upper() not in phonenumbers.SUPPORTED_REGIONS:
        raise ValueError(f"'{text}' is not a country code. Use the two ISO letters, such as DK, GB, IN or NL.")
    return text.upper()


def _language(text: str) -> str:
    if text.lower() not in LANGUAGES:
        raise ValueError(f"Checkback's own messages are not translated into '{text}'. {suggest(text, LANGUAGES)}")
    return text.lower()


Weekday = Annotated[Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"], LOWER]
ChannelName = Annotated[Literal["sms", "telegram", "email"], LOWER]


class Member(Model):
    """Somebody on the research team who is told about alerts."""

    name: str = Field(min_length=1)
    email: Annotated[str, _read_with(read_mailbox)] | None = None
    phone: str | None = None
    ring: bool = False

    @model_validator(mode="after")
    def _can_be_reached(self) -> Self:
        if not (self.email or self.phone):
            refuse(f"{self.name} needs an 'email' or a 'phone'.")
        if self.ring and not self.phone:
            refuse(f"{self.name} cannot be rung without a 'phone'. Add one, or remove 'ring'.", "ring")
        return self


class Role(Model):
    """A kind of respondent, and how and when they are reached."""

    channels: Annotated[tuple[ChannelName, ...], ONE_OR_MORE] = ("sms",)
    hours: HoursOfDay = Hours(9 * 60, 19 * 60)
    days: Annotated[tuple[Weekday, ...], ONE_OR_MORE] = Field(WEEKDAYS, min_length=1)  # type: ignore[arg-type]
    helped_by: Name | None = None
    never_shares_with: Name | None = None
    crisis_help: Text | None = None

    def next_allowed(self, moment: datetime, zone: ZoneInfo) -> datetime:
        return self.hours.next_allowed(moment, self.days, zone)


class ChatSettings(Model):
    repeat_guard: Span = Duration(2, "second")
    confirm_number: bool = True
    links: bool = False
    daily_limit: int = Field(500, ge=1)


class WebForm(Model):
    lead_from: int = Field(20, ge=1)  # questions
    password: bool = False


class Shared(Model):
    timepoints: Ids = ()
    instruments: Ids = ()


class Safety(Model):
    """How danger is listened for, and how the team is told."""

    repeat_every: Span = Duration(15, "minute")
    read_within: Span = Duration(24, "hour")
    risk_phrases: tuple[str, ...] = ()
    alert_note: str = ""

    @model_validator(mode="after")
    def _does_not_flood(self) -> Self:
        if not self.repeat_every.count:
            refuse("'repeat_every' cannot be zero. Try '15 minutes'.", "repeat_every")
        if not self.read_within.count:
            refuse("'read_within' cannot be zero. Try '24 hours'.", "read_within")
        return self


class Adjustment(Model):
    """A study's changes to a library instrument.

    Its other keys are an instrument's, and are checked once they are merged into it.
    """

    instrument: Ids = Field(min_length=1)

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        for key in data.keys() & {"id", "based_on"}:
            refuse(f"'{key}' cannot be adjusted. Write a file in instruments/ instead.", key)
        return {key: value for key, value in data.items() if key == "instrument"}


def _with_any_values(given: Any) -> Any:
    """A plain list names attributes that may hold anything."""
    return dict.fromkeys(given, ()) if isinstance(given, list) and all(isinstance(n, str) for n in given) else given


def _usual_follow_up() -> tuple[FollowUp, ...]:
    steps = {"2 days": "remind", "4 days": "remind", "6 days": "alert_team"}
    return tuple(FollowUp.model_validate({"after": after, "do": action}) for after, action in steps.items())


class StudyFile(Model):
    """The contents of `study.yaml`."""

    id: str = Field(min_length=1, max_length=60)
    title: Text
    timezone: Annotated[str, _read_with(read_timezone)]
    country: Annotated[str, _read_with(_country)]
    languages: Annotated[tuple[Annotated[str, _read_with(_language)], ...], ONE_OR_MORE] = Field(min_length=1)
    contact: str = Field(min_length=1)
    crisis_help: Text
    team: tuple[Member, ...] = ()
    events: Annotated[tuple[Name, ...], ONE_OR_MORE] = Field(min_length=1)
    events_with_time: Annotated[tuple[Name, ...], ONE_OR_MORE] = ()
    events_by_arm: Annotated[tuple[Name, ...], ONE_OR_MORE] = ()  # their number or their dates tell the arm
    arms: tuple[str, ...] = ()
    attributes: Annotated[dict[Name, tuple[str, ...]], BeforeValidator(_with_any_values)] = Field(default_factory=dict)
    roles: dict[Name, Role] = Field(min_length=1)
    batteries: dict[Id, Ids] = Field(default_factory=dict)
    adjust: tuple[Adjustment, ...] = ()
    timepoints: tuple[Timepoint, ...] = Field(min_length=1)
    derived: dict[Id, Derived] = Field(default_factory=dict)
    measures: dict[Name, Measure] = Field(default_factory=dict)
    follow_up: tuple[FollowUp, ...] = Field(default_factory=_usual_follow_up)
    chat: ChatSettings = Field(default_factory=ChatSettings)
    safety: Safety = Field(default_factory=Safety)
    web_form: WebForm | None = None
    digest_at: TimeOfDay | None = None
    therapists_see: Shared = Field(default_factory=Shared)
    intake: Intake = Field(default_factory=Intake)
    randomisation: Randomisation | None = None
    report: Report = Field(default_factory=Report)

    @model_validator(mode="after")
    def _knows_its_events_by_arm(self) -> Self:
        for name in self.events_by_arm:
            if name not in self.events:
                refuse(f"'{name}' is not among the 'events'. {suggest(name, self.events)}", "events_by_arm")
            if name == self.randomising_event:
                refuse(f"every arm has '{name}', so it cannot tell the arm. Take it out.", "events_by_arm")
        return self

    @cached_property
    def month_first(self) -> bool:
        return writes_month_first(self.country)

    @property
    def randomising_event(self) -> str:
        return self.randomisation.records if self.randomisation else "randomised"

    def conditions(self) -> Iterator[tuple[tuple[str | int, ...], Expression]]:
        for index, timepoint in enumerate(self.timepoints):
            if timepoint.condition:
                yield ("timepoints", index, "if"), timepoint.condition
            for number, ask in enumerate(timepoint.ask):
                if ask.condition:
                    yield ("timepoints", index, "ask", number, "if"), ask.condition
        for index, step in enumerate(self.intake.steps):
            yield from ((("intake", "steps", index, key), each) for key, each in step.expressions().items())
        for name, stratum in self.randomisation.strata.items() if self.randomisation else ():
            yield ("randomisation", "strata", name), stratum

    @cached_property
    def names_used(self) -> frozenset[str]:
        """By the timetable, the intake and the randomisation, directly or through derived outcomes."""
        names = {name for _, condition in self.conditions() for name in condition.names}
        for outcome, derived in reversed(self.derived.items()):
            if any(name.split(".")[-1] == outcome and name.count(".") < 2 for name in names):
                names.update(derived.every_name())
        return frozenset(names)

    @cached_property
    def uses_answers(self) -> bool:
        """Whether the end of one assessment can change the timetable."""
        return any("." in name for name in (*self.names_used, *(each.after for each in self.timepoints)))

    @cached_property
    def roles_asked(self) -> frozenset[str]:
        return frozenset(role for timepoint in self.timepoints for role in timepoint.roles)

    @cached_property
    def instruments_asked(self) -> tuple[str, ...]:
        return self.spelled_out(name for each in self.timepoints for ask in each.ask for name in ask.instrument)

    @cached_property
    def asked_of_families(self) -> tuple[str, ...]:
        asks = (ask for timepoint in self.timepoints for ask in timepoint.ask if ask.of != (STAFF,))
        return self.spelled_out(name for ask in asks for name in ask.instrument)

    @cached_property
    def occasions(self) -> dict[tuple[str, str], Timepoint]:
        """By name and role. Two timepoints may share a name where they ask different roles."""
        return {(name, role): each for each in self.timepoints for name, _ in each.occasions() for role in each.roles}

    @cached_property
    def unblinding(self) -> frozenset[str]:
        """The arm, the forms that depend on it as TIMEPOINT.ROLE.INSTRUMENT, and all that depends on those."""
        found, grown = frozenset[str](), frozenset({"arm"})
        while grown != found:
            found = grown
            outcomes = (key for key, _, derived in self.outcomes() if _touches(derived.every_name(), found))
            grown = found.union(self._forms_that_use(found), outcomes)
        return found

    @cached_property
    def occasions_by_arm(self) -> frozenset[tuple[str, str]]:
        """The timepoints and roles at which some form depends on the arm."""
        forms = (name.split(".") for name in self.unblinding)
        return frozenset((parts[0], parts[1]) for parts in forms if len(parts) == 3)

    @cached_property
    def chats_by_arm(self) -> tuple[str, ...]:
        """The roles that are asked something by arm, and those that lend them a phone or borrow theirs."""
        asked = {role for _, role in self.occasions_by_arm} - {STAFF}
        pairs = ({name, role.helped_by} for name, role in self.roles.items() if role.helped_by)
        return tuple(sorted(asked.union(*(pair for pair in pairs if pair & asked))))

    @cached_property
    def telling_events(self) -> frozenset[str]:
        """`events_by_arm`, and those that bring nothing but what depends on the arm."""
        hidden: dict[str, list[bool]] = {}
        for (name, role), timepoint in self.occasions.items():
            hidden.setdefault(timepoint.after, []).append(f"{name}.{role}.{COMPLETE}" in self.unblinding)
        only = (event for event in self.events if event != self.randomising_event and all(hidden.get(event, [False])))
        return frozenset({*self.events_by_arm, *only})

    def _forms_that_use(self, used: frozenset[str]) -> Iterator[str]:
        for (name, role), timepoint in self.occasions.items():
            names = [f"{timepoint.after}.{COMPLETE}", *_names_in(timepoint.condition)]
            names += ["arm"] if timepoint.after in self.events_by_arm else []
            asks = [ask for ask in timepoint.ask if role in ask.of]
            using = [ask for ask in asks if _touches([*names, *_names_in(ask.condition)], used)]
            yield from (f"{name}.{role}.{each}" for ask in using for each in self.spelled_out(ask.instrument))
            if len(using) == len(asks):
                yield f"{name}.{role}.{COMPLETE}"

    def outcomes(self) -> Iterator[tuple[str, str, Derived]]:
        """Each derived value's name in conditions, and its timepoint if it has one."""
        for name, derived in self.derived.items():
            yield from ((f"{at}.{name}" if at else name, at, derived) for at in derived.at or ("",))

    def spelled_out(self, names: Iterable[str]) -> tuple[str, ...]:
        """With each battery replaced by its instruments."""
        return tuple(dict.fromkeys(each for name in names for each in self.batteries.get(name, (name,))))

    def follow_up_of(self, timepoint: str, role: str) -> Sequence[FollowUp]:
        own = self.occasions.get((timepoint, role))
        return self.follow_up if own is None or own.follow_up is None else own.follow_up

    def first_event(self, timepoint: Timepoint) -> str | None:
        """The event that a timepoint is counted from in the end. `None` if the chain is broken, or is a circle."""
        for _ in self.timepoints:
            name, _dot, role = timepoint.after.partition(".")
            if not role or (name, role) not in self.occasions:
                return None if role else name
            timepoint = self.occasions[name, role]
        return None


def _names_in(condition: Expression | None) -> tuple[str, ...]:
    return condition.names if condition else ()


def _touches(names: Iterable[str], forms: frozenset[str]) -> bool:
    return any(".".join(name.split(".")[:3]) in forms for name in names)


class Study(StudyFile):
    """`study.yaml` together with the instruments that it asks."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    files: dict[str, InstrumentFile]
    digest: str
    notes: list[str]  # on how its files were read

    @classmethod
    def of(cls, protocol: StudyFile, files: dict[str, InstrumentFile], digest: str, notes: list[str]) -> "Study":
        fields: dict[str, Any] = {name: getattr(protocol, name) for name in StudyFile.model_fields}
        return cls.model_construct(**fields, files=files, digest=digest, notes=notes)

    @property
    def without_wording(self) -> list[str]:
        """The instruments that would reach a family with placeholders in them."""
        return [name for name in self.asked_of_families if self.files[name].gaps]
