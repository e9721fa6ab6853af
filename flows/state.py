"""What goes into a step of the conversation, and what comes out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from flows.answer_sheet import AnswerSheet, Key
from flows.catalogue import Catalogue, catalogue
from flows.language import among


class Phase(StrEnum):
    IDLE = "idle"  # nothing to answer
    CLOSED = "closed"  # what was being asked closed before it was finished
    WAITING = "waiting"  # an assessment is open, and has not been offered here
    CODE = "code"  # the number has been asked for its code
    OFFERED = "offered"  # 1 or a yes begins
    ASKING = "asking"  # a question is open
    PAUSED = "paused"  # the next reply is no answer: it brings the question again


@dataclass(frozen=True, slots=True)
class Chat:
    """The state of the conversation at one address."""

    phase: Phase = Phase.IDLE
    stopped: bool = False
    welcomed: bool = False
    unclear: int = 0
    skip_refused: bool = False
    choosing_language: bool = False
    picked: tuple[int, ...] = ()
    noted: bool = False  # the team has written, and what comes back is for them
    only_told: bool = False  # that was a plain message with no question in it, so an "ok" needs no reader
    resting: bool = False  # they have had the crisis text, and get no question until they ask for it
    deferred: bool = False  # they said LATER, and an "ok" only agrees to that
    owes_one: bool = False  # we said "Reply 1", and showed the question before they did
    was_warned: bool = False  # that a reply to the open prompt was set aside
    own_numbers: bool = False  # the open question was shown with its labels' numbers, and not numbered from 1
    guess: str = ""  # what we have asked whether they meant, as `guessing` writes it
    choices: tuple[int, ...] = ()  # the assessments in the open invitation, if it has several
    finished: int = 0  # the assessment that they have just come to the end of


class Form(Enum):
    """What sort of thing arrived."""

    TEXT = auto()
    FIELD = auto()  # typed into the web form, where no word is a command
    BUTTON = auto()
    OLD_BUTTON = auto()
    EARLY = auto()  # sent before the open question was
    DOUBLE = auto()
    EDIT = auto()
    REACTION = auto()
    AUTOMATIC = auto()
    MEDIA = auto()


@dataclass(frozen=True, slots=True)
class Reply:
    """`text` is a button's value, or what was written apart from any quotation of our own words."""

    text: str
    form: Form = Form.TEXT
    carrier_command: str | None = None
    is_looping: bool = False  # they come again and again, as from a machine that answers us
    after: timedelta = timedelta()  # our last message
    is_doubted: bool = False  # the open question may not have reached them

    @property
    def is_slow(self) -> bool:
        """It came so long after our last message that they may not have looked at that."""
        return self.after > timedelta(minutes=10)


class Standing(Enum):
    KNOWN = auto()
    STRANGER = auto()
    WITHDRAWN = auto()


class Rating(NamedTuple):
    day: date
    value: float

    @property
    def shown(self) -> str:
        return f"{round(self.value, 1):g}"


@dataclass(frozen=True, slots=True)
class Subject:
    """Who is to answer, and about whom. An unconfirmed number never gets one."""

    child: str
    top_problem: str
    respondent: str
    about_self: bool
    lent_phone: bool
    due: date
    last_day: date
    facts: Mapping[str, str] = field(default_factory=dict)
    assessment: int = 0
    is_one_of_several: bool = False  # other people answer at this address, or answer there about other children


class WebOffer(NamedTuple):
    """The same assessment on the web form. Its link is made only when it is shown."""

    link: Callable[[], str]
    lead_from: int
    has_private_rest: bool


@dataclass(frozen=True, slots=True)
class Context:
    """Everything around a conversation that a step may read and cannot change."""

    study: str
    contact: str
    crisis_help: str
    language: str
    languages: tuple[str, ...]
    today: date
    month_first: bool = False
    risk_phrases: tuple[str, ...] = ()
    standing: Standing = Standing.KNOWN
    has_buttons: bool = False
    may_assure: bool = True  # they have not just been told that a person will read what they write
    subject: Subject | None = None
    web: WebOffer | None = None
    stop_link: Callable[[], str] | None = None  # for mail, where nobody can text STOP
    reads_mail: bool = False  # a reply by mail is screened and passed on
    earlier_ratings: Callable[[Key], Sequence[Rating]] = lambda key: ()
    # All that can be offered here, this included. With `True`, also to those whose hours have not begun.
    choices: Callable[[bool], Sequence["Choice"]] = lambda at_any_hour: ()

    def __post_init__(self) -> None:
        if self.language in self.languages:  # a stored code lacks the study's own words
            object.__setattr__(self, "language", among(self.languages, self.language))

    @property
    def voice(self) -> Catalogue:
        return catalogue(self.language)

    @property
    def fields(self) -> dict[str, str]:
        subject = self.subject
        return {**subject.facts, "child": subject.child, "top_problem": subject.top_problem} if subject else {}


class Choice(NamedTuple):
    """One of the assessments that wait at an address."""

    context: Context
    sheet: AnswerSheet


class Button(NamedTuple):
    label: str
    value: str


@dataclass(frozen=True, slots=True)
class Prompt:
    """Text that waits for a reply."""

    text: str
    buttons: tuple[Button, ...] = ()


@dataclass(frozen=True, slots=True)
class Feedback:
    ratings: tuple[Rating, ...]
    range: tuple[int, int]
    caption: str
    sentence: str
    language: str = "en"


class Concern(StrEnum):
    SAFETY_ITEM = "safety_item"
    NOTABLE_ANSWER = "notable_answer"
    RISK_PHRASE = "risk_phrase"
    HELP = "help"
    UNCLEAR = "unclear"
    TO_READ = "to_read"
    ANSWER_TO_READ = "answer_to_read"


class Reading(StrEnum):
    """What a message was taken for. It is stored beside the text."""

    ANSWER = "answer"
    COMMAND = "command"
    CODE = "code"
    LINK = "link"
    UNCLEAR = "unclear"
    LATE = "late"
    EARLY = "early"
    DOUBLE = "double"
    EDIT = "edit"
    REACTION = "reaction"
    OLD_BUTTON = "old_button"
    FRAGMENT = "fragment"
    PASSED_ON = "passed_on"
    OTHER = "other"


@dataclass(slots=True)
class Step:
    """The new state, what to say, and what else follows. `sheet` is compared with the old one to find new answers."""

    chat: Chat
    sheet: AnswerSheet | None
    reading: Reading = Reading.OTHER
    says: list[str] = field(default_factory=list)
    prompt: Prompt | None = None
    is_new_prompt: bool = False
    is_crisis: bool = False
    has_assured: bool = False  # it says that a person will read what they wrote
    feedback: Feedback | None = None
    concerns: list[tuple[Concern, str]] = field(default_factory=list)
    language: str | None = None
    is_put_off: bool = False  # they said LATER
    finished: bool = False
    gave_link: bool = False  # there is nothing more to ask, and the assessment stays open
