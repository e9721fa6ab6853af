"""How an answer gets typed: mostly as a number, sometimes in words."""

import re
from random import Random

from bot.channels.sms.inbound import as_incoming
from console.simulation.rehearsal.evidence import Given
from flows.commands import read_command
from flows.writing import ascii_digits

SLIPS = ("w", "2 or 3?", "hm", "not sure what you mean", "1 2 ?", "qq")
ASIDES = ("we are away until Sunday", "can someone ring me about this", "it has been a difficult week")
_HEDGES, _HEDGED = 0.01, ("{} thanks", "{} i think", "{}?", "maybe {}", "{}?", "{} - but it varies")
_HEADING = re.compile(r"^\((\d+)/\d+\) ", re.MULTILINE)


def last_question(screen: str) -> tuple[int, str]:
    """Its number, and all that follows. The number is 0 where the screen shows no question."""
    screen = ascii_digits(screen)
    *_, last = None, *_HEADING.finditer(screen)
    return (int(last[1]), screen[last.end() :]) if last else (0, screen)


def typed(given: Given, language: str, random: Random, with_care: bool) -> str:
    """Somebody who was not understood writes both the number and the label."""
    habit, number = random.random(), (given.value or "") if given.option is None else str(given.option)
    if number.isdecimal() and not with_care and habit < _HEDGES:
        return random.choice(_HEDGED).format(number)
    if given.option is None:
        return given.value or "SKIP"
    if habit < 0.9 and not with_care:
        return str(given.option) if habit < 0.87 else f"{given.option}."
    lines = re.findall(rf"^({given.option}\)? (.*))$", given.question, re.MULTILINE)
    both, label = lines[-1] if lines else (str(given.option), "")
    is_command = read_command(label, language) or as_incoming("", "", label, given.at).carrier_command
    return str(both if with_care or habit < 0.94 or is_command or not label else label.lower())
