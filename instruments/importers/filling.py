"""An instrument's wording out of a form that already holds it. Options go by their codes, never by their place."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from instruments.importers.drafting import Draft
from instruments.importers.form import Level, Notes
from instruments.importers.matching import Match
from instruments.importers.options import codes_of
from instruments.importers.passages import Entry
from instruments.importers.refusals import refusal_codes
from instruments.importers.reversals import Labels, already_reversed
from instruments.importers.text import QUOTE, Texts, excerpt
from instruments.items import Item, Kind
from instruments.loading import InstrumentFile
from instruments.numbering import Style, listing, own_number, without_number
from instruments.supply import NOT_APPLICABLE

Place = tuple[str, str, str]  # part, item and code
_PRINTED_NUMBER = re.compile(r"\(?([0-9]{1,3})[a-z]?[.)]\s+")
_DOES_NOT_APPLY = re.compile(r"n/?a|not applicable|does not apply", re.IGNORECASE)
_SCALES = (Kind.CHOICE, Kind.RANGE)
_SEE_THAT = "See that each code means what it does in the owner's key."
_REVERSED = "its options are coded otherwise than in the other fields, as if already reversed. Recode a copy."


@dataclass
class Filling:
    rows: dict[Place, str] = field(default_factory=dict)
    filled: dict[str, Entry] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)

    def overview(self, hints: Mapping[str, str]) -> Iterator[str]:
        """What went where, beside what the library says it should be."""
        lines = {
            name: [f"{name} <- {entry.source.name}: {excerpt(self.rows.get(('item', name, ''), ''))}"]
            for name, entry in self.filled.items()
        }
        for (part, name, code), text in self.rows.items():
            if part in ("option", "label") and text:
                lines.setdefault(name, [f"{name}:"]).append(f"    {code} = {excerpt(text)}")
        for name, own in ({"form": list[str]()} | lines).items():
            yield from own
            yield from [f"{'    ' * bool(own)}From the library: {hints[name]}"] if name in hints else []


def fill_wording(draft: Draft, match: Match, file: InstrumentFile, language: str) -> Filling:
    return _Filler(file, language).fill(draft, match)


class _Filler:
    def __init__(self, file: InstrumentFile, language: str) -> None:
        self._instrument, self._language, self._result = file.instrument, language, Filling()
        self._notes = self._result.notes
        self._written = {(slot.part, slot.item, slot.code) for slot in file.slots if language in slot.texts}
        self._sets = {slot.item: slot.shared_as for slot in file.slots if slot.shared_as}

    def fill(self, draft: Draft, match: Match) -> Filling:
        items = self._instrument.by_id
        reasons = {name: self._misfit(items[name], entry) for name, entry in match.entries.items()}
        labels = {name: self._labels(entry) for name, entry in match.entries.items() if not reasons[name]}
        reasons |= dict.fromkeys(already_reversed(labels, self._instrument, self._sets), _REVERSED)
        self._put(("intro", "", ""), draft.intro)
        for name, entry in match.entries.items():
            if reasons[name]:
                self._notes.left_out(f"{name} ({entry.source.name})", reasons[name])
            else:
                self._put_item(items[name], entry)
        self._put_options({name: labels[name] for name in self._result.filled if items[name].options})
        self._note_the_rest(draft, match)
        return self._result

    def _labels(self, entry: Entry) -> Labels:
        if "range" in entry.keys and not entry.source.choices:
            low, high = map(int, entry.keys["range"])
            words = {code: texts.get(self._language) for code, texts in entry.keys.get("labels", {}).items()}
            points = map(str, range(low, high + 1))
            return {point: f"{point} = {words[point]}" if words.get(point) else point for point in points}
        codes = codes_of(entry.source)
        return {codes[choice.key]: choice.texts.get(self._language, "") for choice in entry.source.choices}

    def _misfit(self, item: Item, entry: Entry) -> str:
        if ("item", item.id, "") in self._written:
            return f"has its wording in '{self._language}' already."
        printed, own = _PRINTED_NUMBER.match(entry.source.texts.get(self._language, "")), re.search("[0-9]+", item.id)
        if printed and own and int(printed[1]) != int(own[0]):
            return "the label begins with another item's number."
        kind = Kind.RANGE if "range" in entry.keys else Kind(entry.keys.get("type", Kind.CHOICE))
        if kind != item.kind and not (kind in _SCALES and item.kind in _SCALES):
            return f"the field is of type {kind}, and the item of type {item.kind}."
        theirs = list(self._labels(entry))
        extra = {code for code in theirs if code not in item.codes} - set(refusal_codes(theirs))
        spare = any(option.not_applicable for option in item.options)
        if not item.codes_needed and (len(extra) > spare or not set(item.codes) <= set(theirs)):
            return f"the field's codes are {_listed(theirs)}, and the item's are {_listed(list(item.codes))}."
        owns = ((own_number(text), code) for code, text in self._labels(entry).items() if code in item.codes)
        if item.kind is Kind.RANGE and any(
            own and own.style is Style.MARKED and str(own.number) != c for own, c in owns
        ):
            return "its labels show other numbers than its codes, and the item is answered with its codes."
        return ""

    def _put_item(self, item: Item, entry: Entry) -> None:
        self._result.filled[item.id] = entry
        self._notes.check(item.id, *entry.source.cautions)
        for part in ("intro", "stem"):
            self._put((part, item.id, ""), entry.keys.get(part, {}))
        texts = entry.source.texts
        self._put(
            ("item", item.id, ""), {k: t[m.end() :] if (m := _PRINTED_NUMBER.match(t)) else t for k, t in texts.items()}
        )
        if item.kind is Kind.RANGE:
            labels = self._labels(entry)
            for code in item.codes:
                self._put(("label", item.id, code), {self._language: without_number(labels[code], int(code))})
            if unused := [code for code in labels if code not in item.codes]:
                self._notes.check(item.id, f"the library has no code {_listed(unused)}, so that option is not taken.")

    def _put_options(self, labels: dict[str, Labels]) -> None:
        """Once for a set whose items all agree."""
        rows = {name: self._option_rows(self._instrument.by_id[name], own) for name, own in labels.items()}
        for name, own in rows.items():
            shared = self._sets.get(name)
            agree = all(
                list(rows[other].items()) == list(own.items()) for other in rows if self._sets.get(other) == shared
            )
            if not all(("option", name, code) in self._written for code in own):
                self._result.rows |= {
                    ("option", shared if shared and agree else name, code): t for code, t in own.items()
                }

    def _option_rows(self, item: Item, labels: Labels) -> Labels:
        if item.codes_needed:
            self._notes.check(item.id, "the library has no codes for it, so the form's are taken.")
            return labels
        has_spare = any(option.not_applicable for option in item.options)
        extra = [code for code in labels if code not in item.codes]
        words = {code: each.words for code, each in zip(labels, listing(list(labels.values())), strict=True)}
        spare = next((code for code in extra if has_spare and _DOES_NOT_APPLY.fullmatch(words[code])), "")
        if unused := [code for code in extra if code != spare]:
            self._notes.check(item.id, f"the library has no code {_listed(unused)}, so that option is not taken.")
        rows = {code: text for code, text in labels.items() if code in item.codes} or dict.fromkeys(item.codes, "")
        if tuple(rows) != item.codes:
            self._notes.check(item.id, f"the codes run {_listed(list(rows))}, unlike the library's. {_SEE_THAT}")
        return rows | {NOT_APPLICABLE: labels.get(spare, "")} if has_spare else rows

    def _put(self, place: Place, texts: Texts) -> None:
        if (text := texts.get(self._language)) and place not in self._written:
            self._result.rows[place] = QUOTE.sub(r"[\1]", text)
            if "[" in self._result.rows[place]:
                self._notes.check(place[1] or "the introduction", "the text has something in [brackets]. Reword it.")

    def _note_the_rest(self, draft: Draft, match: Match) -> None:
        used = {entry.source.name for entry in match.entries.values()}
        for name in (name for name in self._instrument.by_id if name not in match.entries):
            self._notes.left_out(name, "no field matches.")
        for entry in (entry for entry in draft.entries if entry.source.name not in used):
            self._notes.left_out(entry.source.name, "no item matches. Is this the same version of the questionnaire?")
        self._notes.names |= {key: names for key, names in draft.notes.names.items() if key[0] is Level.LEFT_OUT}
        for passage in (each for name in self._result.filled for each in match.entries[name].passages):
            self._notes.check(passage.name, *passage.cautions)


def _listed(codes: list[str]) -> str:
    return ", ".join(codes if len(codes) <= 12 else [*codes[:3], "...", codes[-1]])
