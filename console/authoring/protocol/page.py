"""Puts the protocol together. It has no scripts and one style element, so it can be served under a strict policy.

It is made from the study's files alone, and says nothing of how arms are drawn: block sizes would let somebody
foretell a draw. So it is the same for every reader and every child, and unblinds nobody.
"""

from functools import cache

import jinja2

from console.analysis.exports.protocol import in_words, label
from console.authoring.our_messages import WordedMessage, our_messages
from console.authoring.protocol import schedule
from flows.catalogue import catalogue, language_name
from instruments.items import Item
from instruments.language_codes import kin
from instruments.numbering import listing
from instruments.wording import Wording
from scheduler.protocol.language_gaps import language_gaps
from scheduler.protocol.local_time import on_the_clock
from scheduler.protocol.study import Study

_PLACES = {
    "chat": "in a chat, by SMS or Telegram",
    "telegram": "on Telegram only",
    "mail": "in e-mail",
    "web": "on the web form",
    "paper": "on the printed sheet",
}


def render_protocol(study: Study) -> str:
    messages: dict[str, list[WordedMessage]] = {}
    for message in our_messages(study):
        messages.setdefault(_PLACES.get(message.seen_in, message.seen_in), []).append(message)
    return _template().render(
        study=study,
        title=label(study, study.title),
        language_gaps=list(language_gaps(study)),
        schedule=schedule.schedule_of(study),
        for_families=[study.files[name] for name in study.asked_of_families],
        for_staff=[file for name, file in study.files.items() if name not in study.asked_of_families],
        messages=messages,
    )


def _variants(wording: Wording, language: str) -> list[tuple[str, str]]:
    """The text, and then the text of each age band, with its ages."""
    served_by = next((each for each in kin(language) if each in wording.texts), language)
    keys = ((*key.split(), text) for key, text in wording.texts.items() if " " in key)
    return [("", wording.text(language)), *((ages, text) for own, ages, text in keys if own in (language, served_by))]


def _options(item: Item, language: str) -> dict[str, list[str]]:
    """As they are numbered in a chat: for everybody, and then for each age band that words any of them otherwise."""
    options = [dict(_variants(option.text, language)) for option in item.options]
    bands = dict.fromkeys(ages for texts in options for ages in texts)
    return {ages: [each.line for each in listing([texts.get(ages, texts[""]) for texts in options])] for ages in bands}


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("console.authoring.protocol"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "words": in_words,
        "options": _options,
        "variants": _variants,
        "name": schedule.name_of,
        "when_due": schedule.when_due,
        "when_open": schedule.when_open,
        "own_follow_up": schedule.own_follow_up,
        "steps": lambda steps: " ".join(schedule.steps_in_words(steps)),
        "clock": on_the_clock,
        "language_name": lambda language: language_name(language, "en"),
        "direction": lambda language: catalogue(language).direction,
        "in_order": lambda text, language: catalogue(language).in_order(text),
        "tag": lambda language: catalogue(language).tag,
    }
    return environment.get_template("page.html")
