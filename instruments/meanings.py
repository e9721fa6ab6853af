"""When a heading or a value that is written another way has one meaning. Every reader of tables asks here."""

import re
import unicodedata
from collections.abc import Iterable

from instruments.numbers import as_number

ID_HEADINGS = frozenset(
    ["participant", "record_id", "recordid", "studyid", "child_id", "id_number", "id_no"]
    + [f"{whose}_{what}" for whose in ("study", "trial", "participant", "subject") for what in ("id", "no", "number")]
)
ARM_HEADINGS = frozenset(
    ["randomised_to", "randomized_to", "allocated_to", "treatment_allocation", "redcap_randomization_group"]
    + [f"{which}_arm" for which in ("study", "trial", "treatment", "allocated", "assigned", "randomised", "randomized")]
)
# The case matters: Na and Nan are names.
_NOTHING = re.compile(r"NA|NaN|NULL|null|(?i:n/a|n\.a\.?)|[-–—.]{1,3}")
_NOTHING_IN_WORDS = ("na", "nan", "none", "nil", "null", "not applicable")


def column_name(heading: str) -> str:
    return "_".join("".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in heading.casefold()).split())


def is_id(heading: str) -> bool:
    """Whether the column says whose row it is. Nobody needs to be told that it was only copied."""
    return (name := column_name(heading)) == "id" or name in ID_HEADINGS


def is_label(column: str) -> bool:
    """Whether the column's numbers are names for things, which are read as the spreadsheet shows them."""
    return column == "id" or column in ID_HEADINGS or column.endswith(("_id", "_phone"))


def is_nothing(text: str, could_be_a_word: bool = True) -> bool:
    """Whether a cell holds a mark for "no value", such as NA or a dash."""
    return bool(_NOTHING.fullmatch(text)) or (not could_be_a_word and text.casefold() in _NOTHING_IN_WORDS)


def one_of(text: str, values: Iterable[str], by_initial: bool = False) -> str | None:
    """The only value that `text` can be: `Usual care` is `usual_care`, and with `by_initial`, `F` is `female`."""
    known = list(dict.fromkeys(values))
    found = (
        [value for value in known if value.casefold() == text.casefold()]
        or [value for value in known if _plain(value) == _plain(text)]
        or [value for value in known if by_initial and text.isalpha() and value[:1].casefold() == text.casefold()]
    )
    return found[0] if len(found) == 1 else None


def _plain(text: str) -> object:
    """Signs at the ends stay, as in `CBT+`, and so does the gap between two digits, as in `6-10`."""
    if (number := as_number(text)) is not None:
        return number
    joined = re.sub(r"(?<=[^\W_])[-–_\s]+(?=[^\W_])", "-", text.casefold())
    return re.sub(r"(?<=[^\W0-9])-(?=\w)|(?<=\w)-(?=[^\W0-9])", "", joined)
