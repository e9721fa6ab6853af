"""Puts a study's wording into an instrument, with plain placeholders wherever it has none yet."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from instruments.documents import Document, Entries, Keys
from instruments.language_codes import closest
from instruments.mistakes import InputError, suggest
from instruments.wording import by_language, is_language
from instruments.wording_sheets import Line

SUPPLIED = "supplied"  # for `options` whose number and codes only the licensed form shows
NOT_APPLICABLE = "NA"
PLACEHOLDER_MARK = "(no wording yet)"
_STAND_IN_CODES = ("1", "2", "3")


@dataclass
class Slot:
    """One text of an instrument."""

    part: str
    item: str
    code: str
    holder: Keys
    key: str
    is_needed: bool  # an introduction, say, may be left out
    shared_as: str = ""  # the set of options that it came from
    has_no_code: bool = False
    texts: dict[str, str] = field(default_factory=dict)
    where: dict[str, str] = field(default_factory=dict)  # the line or the row that each text came from
    overruled: dict[str, str] = field(default_factory=dict)  # by language: the line whose text a sheet has changed

    @property
    def name(self) -> str:
        if self.part == "intro":
            return f"the introduction to '{self.item}'" if self.item else "the introduction"
        if self.part in ("option", "label"):
            return f"{self.part} {self.code} of '{self.shared_as or self.item}'"
        return f"{self.part} '{self.item}'"

    def gaps(self, languages: Sequence[str]) -> list[str]:
        is_wanted = self.is_needed or self.texts
        return [language for language in languages if is_wanted and closest(self.texts, language) is None]


@dataclass
class Supplied:
    document: Document
    slots: list[Slot]


def supply(document: Document, lines: Sequence[Line], languages: Sequence[str]) -> Supplied:
    data = copy.deepcopy(document.data)
    is_sheet, items = data.get("wording") == "sheet", _items_of(data)
    if not items:
        return Supplied(document, [])
    sets = _resolve_sets(data, items, lines)
    slots = list(_slots(data, items, sets))
    for slot in slots:
        slot.texts = _own_texts(slot, languages[0])
        slot.where = _own_lines(slot, document.name)
    if not (lines or is_sheet):
        return Supplied(document, slots)
    in_file = [(dict(slot.texts), dict(slot.where)) for slot in slots]
    _apply(str(data.get("id")), slots, lines)
    for slot, (texts, where) in zip(slots, in_file, strict=True):
        slot.overruled = {key: where[key] for key, text in texts.items() if _differ(text, slot.texts[key])}
        missing = {str(language): _placeholder(data, slot) for language in slot.gaps(languages)} if is_sheet else {}
        _write(slot, slot.texts | missing)
    return Supplied(Document(document.name, data), slots)


def _items_of(data: Keys) -> list[Keys]:
    items = data.get("items")
    is_sound = isinstance(items, list) and all(
        isinstance(item, Keys) and isinstance(item.get("id"), str) for item in items
    )
    return list(items) if is_sound and items else []


def _resolve_sets(data: Keys, items: list[Keys], lines: Sequence[Line]) -> dict[str, str]:
    """Gives each item options of its own, in the sheet's order, and returns the set that each came from."""
    sets = data["options"] if isinstance(data.get("options"), Keys) else Keys()
    names = {item["id"]: name for item in items if isinstance(name := item.get("options"), str) and name in sets}
    for item in items:
        name = names.get(item["id"], "")
        options = copy.deepcopy(sets[name]) if name else item.get("options")
        given = _option_lines(lines, item["id"]) or (_option_lines(lines, name) if name else [])
        if options == SUPPLIED:
            codes = list(dict.fromkeys(line.code for line in given))
            options = Entries((_option(code), given[0].where if given else "") for code in codes or _STAND_IN_CODES)
            item.update({} if codes else {"codes_needed": "true"})
        if isinstance(options, Entries) and all(isinstance(option, Keys) for option in options):
            item["options"] = _in_order(options, given, item["id"])
    if not any(isinstance(item.get("options"), str) for item in items):
        data.pop("options", None)
    return names


def _option_lines(lines: Sequence[Line], name: str) -> list[Line]:
    rows = [line for line in lines if line.part == "option" and line.item == name]
    return [line for line in rows if line.code] if any(line.texts for line in rows) else []


def _option(code: str) -> Keys:
    option = Keys()
    option.update({"not_applicable": "true"} if code == NOT_APPLICABLE else {"value": code})
    return option


def _code_of(option: Keys) -> str:
    return str(option.get("value", NOT_APPLICABLE))


def _in_order(options: Entries, given: Sequence[Line], item: str) -> Entries:
    """Forms may print the highest code first, so the sheet's order is the one shown."""
    order, codes = list(dict.fromkeys(line.code for line in given)), [_code_of(option) for option in options]
    if not order:
        return options
    if set(order) != set(codes):
        raise InputError(
            f"{given[0].where}: {given[0].instrument} {item} has {len(codes)} options, coded {', '.join(codes)}, "
            f"and the sheet gives {len(order)}, coded {', '.join(order)}. Give one row for each of its codes."
        )
    return Entries(sorted(options.located(), key=lambda pair: order.index(_code_of(pair[0]))))


def _slots(data: Keys, items: list[Keys], sets: dict[str, str]) -> Iterator[Slot]:
    yield Slot("intro", "", "", data, "intro", is_needed=False)
    for item in items:
        name = item["id"]
        yield from (Slot(part, name, "", item, part, is_needed=False) for part in ("intro", "stem"))
        yield Slot("item", name, "", item, "text", is_needed=True)
        for option in item["options"] if isinstance(item.get("options"), Entries) else ():
            if isinstance(option, Keys):
                yield Slot(
                    "option", name, _code_of(option), option, "text", True, sets.get(name, ""), "codes_needed" in item
                )
        yield from _label_slots(item)


def _label_slots(item: Keys) -> Iterator[Slot]:
    ends = item.get("range")
    if not isinstance(ends, list) or len(ends) != 2 or not all(str(end).lstrip("-").isdecimal() for end in ends):
        return
    if isinstance(labels := item.setdefault("labels", Keys()), Keys):
        points = range(int(ends[0]), min(int(ends[1]), int(ends[0]) + 1000) + 1)
        yield from (Slot("label", item["id"], str(point), labels, str(point), is_needed=False) for point in points)


def _own_texts(slot: Slot, first_language: str) -> dict[str, Any]:
    given = slot.holder.get(slot.key)
    if slot.part == "option" and given is None:
        given = {key: text for key, text in slot.holder.items() if is_language(key)}
    return by_language(given, first_language) if given else {}


def _own_lines(slot: Slot, file: str) -> dict[str, str]:
    given = slot.holder.get(slot.key, slot.holder)
    whole = slot.holder.where.get(slot.key, file)
    lines = by_language(given.where, "") if isinstance(given, Keys) else {}
    return {language: lines.get(language, whole) for language in slot.texts}


def _differ(in_file: Any, in_use: Any) -> bool:
    """A spreadsheet may have changed the spaces."""
    return str(in_file).split() != str(in_use).split()


def _apply(instrument: str, slots: list[Slot], lines: Sequence[Line]) -> None:
    """An item's own rows are applied last, so they win over those of the set that it shares."""
    index: dict[tuple[str, str, str], list[Slot]] = {}
    for slot in slots:
        for name in {slot.item, slot.shared_as or slot.item}:
            index.setdefault((slot.part, name, slot.code), []).append(slot)
    item_ids, written, mistakes = {slot.item for slot in slots}, dict[tuple[str, ...], Line](), list[str]()
    for line in sorted((line for line in lines if line.texts), key=lambda line: line.item in item_ids):
        if (found := index.get((line.part, line.item, line.code))) is None:
            mistakes.append(_no_such_text(instrument, line, index))
        for language, text in line.texts.items():
            if (first := written.setdefault((line.part, line.item, line.code, language), line)).texts[language] != text:
                mistakes.append(
                    f"{line.where}, column {language}: {first.where} gives another text for this. Keep one."
                )
        for slot in found or ():
            texts = {language: text for language, text in line.texts.items() if PLACEHOLDER_MARK not in text}
            slot.texts |= texts
            slot.where |= dict.fromkeys(texts, line.where)
            slot.holder.where[slot.key] = line.where
    if mistakes:
        raise InputError(*mistakes)


def _no_such_text(instrument: str, line: Line, index: dict[tuple[str, str, str], list[Slot]]) -> str:
    names = list(dict.fromkeys(name for part, name, _ in index if part == line.part and name))
    if line.item not in names:
        return (
            f"{line.where}, column item: {instrument} has no {line.part} for '{line.item}'. {suggest(line.item, names)}"
        )
    remedy = "Give the code that this stands for." if line.part in ("option", "label") else "Empty the cell."
    return (
        f"{line.where}, column code: {instrument} {line.item} has no {line.part} with the code '{line.code}'. {remedy}"
    )


def _placeholder(data: Keys, slot: Slot) -> str:
    what = f"Code {slot.code}" if slot.code else f"{data.get('id')} {slot.item or slot.part}"
    return what if slot.part == "option" else f"{what} {PLACEHOLDER_MARK}"


def _write(slot: Slot, texts: dict[str, str]) -> None:
    if slot.part == "option":
        for key in [key for key in slot.holder if is_language(key)]:
            del slot.holder[key]
    if texts:
        slot.holder[slot.key] = texts
