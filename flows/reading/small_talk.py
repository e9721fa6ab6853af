"""Whole texts that are only courtesy, only a yes or a no, or only a way to say "nothing"."""

from flows.reading.phrases import BREAK, NO, SMILE, THUMB_DOWN, THUMB_UP, YES, Phrase, all_play, any_plays, cut, without
from flows.text import tidy

HARMLESS = (BREAK, SMILE, THUMB_UP, "thanks", "please", "hum", "filler", "sign_off")

_COURTESY = (SMILE, THUMB_UP, "thanks", "okay", "praise")
_BLANKS = ("", "-", "--", "---", "/", ".")
_LONGEST = 200


def is_courtesy(text: str, language: str) -> bool:
    """Whether a text is only thanks, an ok or the like, so that nobody need read it."""
    phrases = _short(text, language)
    return any_plays(without(phrases, "greeting"), *_COURTESY) and all_play(
        phrases, *_COURTESY, BREAK, "sign_off", "hum", "address"
    )


def says_nothing(text: str, language: str) -> bool:
    """Whether a free text only says that there is nothing to say."""
    phrases = _short(text, language)
    said = [phrase for phrase in phrases if phrase.plays(NO, "nothing")]
    if len(said) > 2 and all_play(said, NO):
        return False  # "no no no" is a cry
    rest = without(phrases, NO, "nothing", BREAK, SMILE, THUMB_UP, "thanks", "hum", "filler", "apology")
    return tidy(text) in _BLANKS or (bool(said) and not rest)


def yes_or_no(text: str, language: str) -> bool | None:
    """The reply to "Did you mean ...?" or to an invitation. `None` if it is neither, or says more."""
    phrases = _short(text, language)
    yes, no = (YES, THUMB_UP, "agrees", "okay"), (NO, THUMB_DOWN, "disagrees")
    if any_plays(phrases, *no):
        rest = without(phrases, *no, "apology")
        # "please no" is a plea, and "ji" in "ji nahi" is no yes.
        return False if all_play(rest, BREAK, SMILE, "thanks", "hum", "filler") else None
    return True if any_plays(phrases, *yes) and all_play(phrases, *yes, *HARMLESS, "apology", "praise") else None


def _short(text: str, language: str) -> list[Phrase]:
    return cut(text, language) if len(text) <= _LONGEST else []
