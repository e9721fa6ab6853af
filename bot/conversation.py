"""One address for the length of a transaction: who answers there, what waits for them, and the conversation."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import datetime, timedelta
from functools import cached_property, lru_cache, partial
from typing import Any
from zoneinfo import ZoneInfo

from flows.answer_sheet import AnswerSheet, Key
from flows.language import among
from flows.state import Chat, Context, Phase, Rating, Standing, Subject, WebOffer
from flows.writing import as_opening, with_numbers_in_order
from scheduler.protocol.addresses import EMAIL, SMS, TELEGRAM
from scheduler.protocol.study import CHILD, IDLE_AFTER, STAFF, Study, WebForm
from scheduler.protocol.timepoints import Action, FollowUp
from scheduler.records.assessments import Ending, is_a_former_respondents, load_sheet
from scheduler.records.contacts import Obstacle, Route, every_route, find_route, is_confirmed
from scheduler.records.courses import earlier_ratings
from scheduler.records.definitions import instruments_of
from scheduler.records.links import form_link, stop_link
from scheduler.records.lock_status import current_lock
from scheduler.records.people import is_shared, may_be_asked, users_of, zone_of
from scheduler.records.scores import child_facts
from scheduler.timing.follow_up import Window, next_step
from storage.tables import (
    Address,
    AddressState,
    Assessment,
    AssessmentState,
    Contact,
    Participant,
    Respondent,
    RespondentStatus,
    StoredAnswer,
)
from storage.transaction import Transaction

FORM_PATH, STOP_PATH = "/f/", "/s/"
PRIVATE = "it is private and the phone is shared"
_ASSURED_FOR, _MOST_ASSURANCES, _ASSURANCES_FORGOTTEN_AFTER = timedelta(hours=1), 3, timedelta(days=1)
_REST_AFTER_A_CRISIS = timedelta(hours=12)
# After the last answer: how long BACK works, and how long what it brings can be answered.
_BACK_WITHIN, _BACK_ON_A_SHARED_PHONE, _REVISED_WITHIN = timedelta(minutes=15), timedelta(minutes=5), timedelta(hours=1)
_LISTS = ("picked", "choices")
_NOT_PLAIN = (*_LISTS, "guess")
_STORED = [each.name for each in fields(Chat) if each.name != "stopped"]


@dataclass
class Setup:
    """What a running service works with. A reload replaces `study`, so keep the setup, and not its study."""

    study: Study
    channels: frozenset[str]
    public_url: str | None = None
    reads_mail: bool = False

    @property
    def web_form(self) -> WebForm | None:
        return self.study.web_form if self.public_url else None

    @property
    def family_channels(self) -> frozenset[str]:
        """A mail to a family is of use only with a link in it."""
        return self.channels if self.web_form else self.channels - {EMAIL}

    def route(self, tx: Transaction, respondent: Respondent, last_used: int | None = None) -> Route | Obstacle:
        return find_route(tx, self.study, self.family_channels, respondent, last_used)

    def routes(self, tx: Transaction, respondent: Respondent) -> list[Route]:
        return every_route(tx, self.study, self.family_channels, respondent)

    def follow_up(self, assessment: Assessment) -> Sequence[FollowUp]:
        return self.study.follow_up_of(assessment.timepoint, assessment.role)

    def next_step(
        self, tx: Transaction, assessment: Assessment, action: Action, through: datetime | None
    ) -> datetime | None:
        """When the next step of this kind is due, of those after `through`."""
        if assessment.invited_at is None:
            return None
        since = max(assessment.invited_at, assessment.follow_up_from or assessment.invited_at)
        zone = zone_of(tx.get(Participant, assessment.participant_id))
        window = Window(since, assessment.closes_at, zone, self.study.roles.get(assessment.role))
        return next_step(self.follow_up(assessment), action, window, through)

    def next_allowed(self, tx: Transaction, respondent: Respondent) -> datetime:
        role = self.study.roles.get(respondent.role)
        return role.next_allowed(tx.now, zone_of(tx.get(Participant, respondent.participant_id))) if role else tx.now


@dataclass(frozen=True)
class Assignment:
    """An assessment, as it would be answered at this address."""

    assessment: Assessment
    respondent: Respondent
    contact: Contact


@dataclass
class Conversation:
    """Everything at one address, for one transaction: its people, their assessments and its state.

    The address must be locked.
    """

    tx: Transaction
    setup: Setup
    address: Address
    visit_began: datetime | None = None  # on the web form, where the phone may since have changed hands
    _withheld: dict[int, dict[str, str]] = field(default_factory=dict)  # by assessment

    @cached_property
    def users(self) -> list[tuple[Contact, Respondent]]:
        return users_of(self.tx, self.address)

    @property
    def present(self) -> list[Respondent]:
        return [respondent for _, respondent in self.users if respondent.status is RespondentStatus.ACTIVE]

    @property
    def chat(self) -> Chat:
        stored = self.address.chat
        if not stored.keys().isdisjoint(_NOT_PLAIN):
            stored = stored | {name: tuple(stored[name]) for name in _LISTS if name in stored}
            stored["guess"] = self.address.last_reply.get("guess", "") if stored.get("guess") else ""
        return _chat(**stored, stopped=self.address.state is AddressState.OPTED_OUT)

    def save(self, chat: Chat, **changes: Any) -> None:
        stored = {name: value for name in _STORED if (value := getattr(chat, name))}
        stored |= {name: list(stored[name]) for name in _LISTS if name in stored}
        if chat.guess:  # it may be a date of birth, so it goes where it is encrypted
            stored["guess"] = True
            changes["last_reply"] = changes.get("last_reply", self.address.last_reply) | {"guess": chat.guess}
        self.tx.change(self.address, chat=stored, **changes)

    def free_at(self) -> datetime:
        """When a scheduled message would no longer break into a conversation, or follow on the heels of a crisis."""
        chat, active_at = self.chat, self.address.active_at
        if chat.resting and active_at:
            return max(self.tx.now, active_at + _REST_AFTER_A_CRISIS)
        is_open = chat.choosing_language or (chat.phase is not Phase.IDLE and self.current() is not None)
        return max(self.tx.now, active_at + IDLE_AFTER) if is_open and active_at else self.tx.now

    @property
    def may_assure(self) -> bool:
        """Whether to say that a person will read it: once an hour, and not for as long as a slow machine replies."""
        since = self._since_assured()
        return since >= _ASSURANCES_FORGOTTEN_AFTER or (
            since >= _ASSURED_FOR and self.address.assured_count < _MOST_ASSURANCES
        )

    def note_assurance(self) -> None:
        earlier = self.address.assured_count if self._since_assured() < _ASSURANCES_FORGOTTEN_AFTER else 0
        self.tx.change(self.address, assured_at=self.tx.now, assured_count=earlier + 1)

    def _since_assured(self) -> timedelta:
        return abs(self.tx.now - self.address.assured_at) if self.address.assured_at else timedelta.max

    def current(self) -> Assignment | None:
        """The assessment last offered here, unless it has since ended or moved to another address."""
        if self.address.assessment_id is None:
            return None
        assessment = self.tx.get(Assessment, self.address.assessment_id)
        return self.assignment(assessment) if assessment.address_id == self.address.id else None

    def assignment(self, assessment: Assessment) -> Assignment | None:
        is_open = assessment.state is AssessmentState.OPEN or self.is_being_revised(assessment)
        return self._assignment(assessment) if is_open and assessment.role != STAFF else None

    def just_finished(self) -> Assignment | None:
        """What they finished here a moment ago, and may still go back into."""
        assessment = self.tx.first(Assessment, lock=True, id=self.chat.finished) if self.chat.finished else None
        time = _BACK_ON_A_SHARED_PHONE if is_shared(self.users) else _BACK_WITHIN
        return self._assignment(assessment) if assessment and self._has_ended_within(assessment, time) else None

    def is_being_revised(self, assessment: Assessment) -> bool:
        """It stays finished meanwhile, so that walking away from it loses nothing."""
        chat = self.chat
        is_in_hand = chat.finished == assessment.id and chat.phase in (Phase.ASKING, Phase.PAUSED)
        return is_in_hand and self._has_ended_within(assessment, _REVISED_WITHIN)

    def _has_ended_within(self, assessment: Assessment, time: timedelta) -> bool:
        is_recent = assessment.ended_at is not None and self.tx.now - assessment.ended_at <= time
        was_finished = assessment.reason in ("", Ending.DECLINED, Ending.WITHHELD)
        return is_recent and was_finished and current_lock(self.tx) is None

    def _assignment(self, assessment: Assessment) -> Assignment | None:
        for contact, respondent in self.users:
            is_theirs = (respondent.participant_id, respondent.role) == (assessment.participant_id, assessment.role)
            if is_theirs and may_be_asked(self.tx, respondent):
                return Assignment(assessment, respondent, contact)
        return None

    def waiting(self) -> list[Assignment]:
        """What could be asked here now, the soonest to close first."""
        found = (
            self.assignment(assessment)
            for _, each in self.users
            for assessment in self.tx.all(Assessment, participant_id=each.participant_id, role=each.role, ended_at=None)
            if assessment.closes_at > self.tx.now
        )
        assignments = [assignment for assignment in found if assignment and self.sheet(assignment).current()]
        return sorted(
            assignments,
            key=lambda assignment: (assignment.assessment.closes_at, assignment.contact.lent, assignment.assessment.id),
        )

    def is_routed_here(self, assignment: Assignment) -> bool:
        route = self.setup.route(self.tx, assignment.respondent, assignment.assessment.address_id)
        return isinstance(route, Route) and route.address is self.address

    def is_confirmed(self, assignment: Assignment) -> bool:
        return is_confirmed(self.setup.study, assignment.contact)

    def withheld(self, assignment: Assignment) -> dict[str, str]:
        """The instruments that cannot be asked here, each with the reason."""
        if (number := assignment.assessment.id) not in self._withheld:
            self._withheld[number] = self._reasons_to_withhold(assignment)
        return self._withheld[number]

    def forget_users(self) -> None:
        """For when somebody has joined or left this address within the transaction."""
        vars(self).pop("users", None)
        self._withheld.clear()

    def _reasons_to_withhold(self, assignment: Assignment) -> dict[str, str]:
        reasons = {}
        for instrument in instruments_of(self.tx, assignment.assessment):
            if "top_problem" in instrument.fields and not self._participant(assignment.respondent).top_problem:
                reasons[instrument.id] = "no top problem is recorded"
            elif instrument.link and not child_facts(self.tx, assignment.assessment, instrument)[instrument.link]:
                reasons[instrument.id] = f"the roster has no {assignment.respondent.role}_{instrument.link}"
            elif instrument.private and self.address.channel in (SMS, TELEGRAM) and is_shared(self.users):
                reasons[instrument.id] = PRIVATE
        return reasons

    def sheet(self, assignment: Assignment) -> AnswerSheet:
        """Nobody is shown, or left standing at, an answer that may be somebody else's."""
        is_hidden = partial(self._is_hidden, assignment.assessment)
        sheet = load_sheet(self.tx, assignment.assessment, self.withheld(assignment), is_hidden)
        question = sheet.current() if sheet.position else None
        return sheet.at(None) if question and sheet.answer(question) and is_hidden(question.key) else sheet

    def _is_hidden(self, assessment: Assessment, key: Key) -> bool:
        """A former respondent's answer is. On the web form, so is a private one from before this visit."""
        where = {"assessment_id": assessment.id, "instrument": key.instrument, "item": key.item}
        row = self.tx.first(StoredAnswer, lock=False, replaced_at=None, **where)
        if row and is_a_former_respondents(self.tx, row):
            return True
        return bool(
            self.visit_began and row and row.answered_at < self.visit_began and self._is_private(assessment, key)
        )

    def _is_private(self, assessment: Assessment, key: Key) -> bool:
        return any(each.private and each.id == key.instrument for each in instruments_of(self.tx, assessment))

    def _earlier_ratings(self, assignment: Assignment, key: Key) -> list[Rating]:
        if self.visit_began and self._is_private(assignment.assessment, key):
            return []
        return earlier_ratings(self.tx, assignment.respondent, key, besides=assignment.assessment.id)

    def web_sheet(self, assignment: Assignment) -> AnswerSheet:
        return load_sheet(
            self.tx, assignment.assessment, [name for name, why in self.withheld(assignment).items() if why != PRIVATE]
        )

    def has_private_rest(self, assignment: Assignment) -> bool:
        """Whether there are unanswered questions that only the web form may ask."""
        private = (
            {name for name, why in self.withheld(assignment).items() if why == PRIVATE} if self.setup.web_form else ()
        )
        others = [name for name in assignment.assessment.instruments if name not in private]
        return bool(private) and load_sheet(self.tx, assignment.assessment, others).at(None).current() is not None

    def form_url(self, assignment: Assignment) -> str:
        link = form_link(self.tx, assignment.respondent, assignment.assessment)
        return f"{self.setup.public_url}{FORM_PATH}{link.token}"

    def pause(self) -> None:
        """Something has come between them and the open question, so their next reply must not be filed under it."""
        if (chat := self.chat).phase is Phase.ASKING:
            self.save(replace(chat, phase=Phase.PAUSED, picked=(), guess=""), prompt=self.address.prompt + 1)

    def context(self, respondent: Respondent | None) -> Context:
        """It names nobody, so it is safe for any address."""
        return self._context(respondent)

    def _context(self, respondent: Respondent | None, **personal: Any) -> Context:
        study = self.setup.study
        participant = self._participant(respondent) if respondent else None
        wanted = (
            respondent and participant and (respondent.chosen_language or respondent.language or participant.language)
        )
        language = among(study.languages, wanted or None)
        role = study.roles.get(respondent.role) if respondent else None
        crisis_help = (role and role.crisis_help) or study.crisis_help
        return Context(
            study=as_opening(language, study.title.text(language)),
            contact=study.contact,
            crisis_help=with_numbers_in_order(language, crisis_help.text(language)),
            language=language,
            languages=study.languages,
            today=self.tx.now.astimezone(ZoneInfo((participant or study).timezone)).date(),
            month_first=study.month_first,
            risk_phrases=study.safety.risk_phrases,
            standing=Standing.KNOWN if self.present else Standing.WITHDRAWN if self.users else Standing.STRANGER,
            may_assure=self.may_assure,
            has_buttons=self.address.channel == TELEGRAM,
            stop_link=partial(self._stop_url, respondent) if respondent and self.address.channel == EMAIL else None,
            reads_mail=self.setup.reads_mail,
            **personal,
        )

    def context_for(self, assignment: Assignment) -> Context:
        if not self.is_confirmed(assignment):
            return self.context(assignment.respondent)
        participant, about_self = self._participant(assignment.respondent), assignment.respondent.role == CHILD
        child = self.child_name(participant)
        last_day = (assignment.assessment.closes_at - timedelta(seconds=1)).astimezone(zone_of(participant)).date()
        who = child if about_self else assignment.respondent.name
        facts = child_facts(self.tx, assignment.assessment, *instruments_of(self.tx, assignment.assessment))
        subject = Subject(
            child,
            participant.top_problem,
            who,
            about_self,
            assignment.contact.lent,
            assignment.assessment.due,
            last_day,
            facts,
            assignment.assessment.id,
            len(self.present) > 1,
        )
        earlier = partial(self._earlier_ratings, assignment)
        form = self.setup.web_form
        web = (
            WebOffer(partial(self.form_url, assignment), form.lead_from, self.has_private_rest(assignment))
            if form
            else None
        )
        return self._context(assignment.respondent, subject=subject, earlier_ratings=earlier, web=web)

    def child_name(self, participant: Participant) -> str:
        """The first name, or as much more as it takes to tell two of a teacher's pupils apart."""
        others = {self._participant(each) for each in self.present} - {participant}
        if all(first_name(other.name) != first_name(participant.name) for other in others):
            return first_name(participant.name)
        is_unique = all(other.name != participant.name for other in others)
        return participant.name if is_unique else f"{participant.name} ({participant.study_id})"

    def _stop_url(self, respondent: Respondent) -> str:
        return f"{self.setup.public_url}{STOP_PATH}{stop_link(self.tx, respondent, self.address).token}"

    def _participant(self, respondent: Respondent) -> Participant:
        return self.tx.get(Participant, respondent.participant_id)


@lru_cache(maxsize=256)
def _chat(phase: str = Phase.IDLE, **rest: Any) -> Chat:
    return Chat(Phase(phase), **rest)


def first_name(name: str) -> str:
    """Of "Emil Holm", and of "Holm, Emil"."""
    return next(iter(name.rpartition(",")[2].split()), name)
