"""What `check` has to say about a study that is valid: what it costs, and what may not be meant."""

from collections.abc import Iterator, Sequence
from datetime import date

from console.authoring import language_review, wording_review
from flows import questions
from flows.answer_sheet import AnswerSheet
from flows.reading.replies import read_option
from flows.sms import plain_typography, segments
from flows.state import Context, Subject
from flows.vocabulary import vocabulary
from instruments.loading import InstrumentFile
from instruments.numbering import listing
from instruments.supply import Slot
from scheduler.protocol.addresses import SMS, TELEGRAM
from scheduler.protocol.study import CHILD, Study
from scheduler.protocol.study_names import attributes_used
from scheduler.timing.follow_up import ends_with_a_person

_DAY = date(2030, 1, 1)
_TYPICAL = Subject("Robin", "a problem of about forty characters long", "Alex", False, False, _DAY, _DAY)
_FEW = 6


def summary(study: Study) -> Iterator[str]:
    occasions = sum(len(timepoint.occasions()) for timepoint in study.timepoints)
    yield f"'{study.id}' is valid: {occasions} timepoints, {len(study.roles)} roles, {len(study.files)} instruments."
    for name, file in study.files.items():
        yield f"  {name}: items {len(file.instrument.items)}; {_state(study, file)}"
    yield from language_review.summary(study)
    yield from study.notes


def _state(study: Study, file: InstrumentFile) -> str:
    if file.instrument.id not in study.asked_of_families:
        return "filled in by the team"
    if not file.gaps:
        cost = (f"{language} {sum(map(segments, _texts(study, file, language)))}" for language in study.languages)
        return f"SMS segments {', '.join(cost)}"
    if not any(slot.texts for slot in file.slots):
        return "no wording yet"
    lacking = {language: [slot for slot in file.gaps if slot.gaps([language])] for language in study.languages}
    return "; ".join(f"'{language}' lacks {_named(slots)}" for language, slots in lacking.items() if slots)


def _named(slots: Sequence[Slot]) -> str:
    names = list(dict.fromkeys(f"{slot.part} {slot.shared_as or slot.item} {slot.code}".strip() for slot in slots))
    return ", ".join(names[:_FEW]) + (f" and {len(names) - _FEW} more" if len(names) > _FEW else "")


def warnings(study: Study) -> Iterator[str]:
    yield from language_review.warnings(study, _TYPICAL)
    yield from wording_review.overruled_texts(study)
    for name in attributes_used(study):
        if name not in study.attributes:
            yield f"study.yaml: '{name}' is taken to be a roster column. List it under 'attributes' if so."
    if not study.team:
        yield "study.yaml: 'team' is empty, so `serve` will not start. Add somebody to tell about alerts."
    if not ends_with_a_person(study.follow_up):
        yield "study.yaml: 'follow_up' has no 'alert_team' step, so nobody is told about silence."
    if CHILD in study.roles and TELEGRAM in study.roles[CHILD].channels:
        yield "study.yaml: children are asked on Telegram, whose terms may set a minimum age of 18. Check them."
    if study.chat.links and study.country == "DK":
        yield "study.yaml: 'links' is on, and Danish carriers may filter texts that hold a link. Try each carrier."
    if lacking := study.without_wording:
        remedy = "`checkback wording export --out wording/sheet.xlsx` lists what is missing."
        yield f"{len(lacking)} instruments lack wording, so `serve` will not start. {remedy}"
    for name, file in study.files.items():
        if needed := file.instrument.keys_needed:
            remedy = "Its answers are collected, and scored once the key is under 'adjust' in study.yaml."
            yield f"{name} needs the licence holder's key for {', '.join(needed)}. {remedy}"
    for file in (study.files[name] for name in study.asked_of_families):
        yield from _confusable_options(study, file)
    if any(SMS in role.channels for role in study.roles.values()):
        yield from wording_review.costly_wording(study)


def _context(study: Study, language: str) -> Context:
    return Context("", "", "", language, study.languages, _DAY, study.month_first, subject=_TYPICAL)


def _texts(study: Study, file: InstrumentFile, language: str) -> list[str]:
    sheet, context = AnswerSheet((file.instrument,), {}), _context(study, language)
    asked = (questions.ask(context, sheet, question, introduce=question.number == 1) for question in sheet.questions())
    return [plain_typography(prompt.text) for prompt in asked]


def _confusable_options(study: Study, file: InstrumentFile) -> Iterator[str]:
    for index, item in enumerate(file.instrument.items):
        for language in study.languages:
            labels = questions.labels(_context(study, language), item)
            numbers = [str(each.number) for each in listing(labels)]
            if clash := next((n for n in numbers if read_option(n, labels, vocabulary(language)) is None), None):
                message = (
                    f"the reply '{clash}' to '{item.id}' could mean two options, and is asked again. Use a 'range'."
                )
                yield file.document.at(("items", index, "options"), message)
                break
