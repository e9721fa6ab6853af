"""From a form to the keys of an instrument, with a note on everything that did not come through as it was."""

from dataclasses import dataclass, field, replace

from instruments.importers.form import Choice, Field, Form, Notes
from instruments.importers.logic import UntranslatableError, call
from instruments.importers.options import Keys, answer_keys, codes_of
from instruments.importers.passages import Entry, drop_passage, place_passages, without_orphans
from instruments.importers.points import has_legend, with_codes_shown, with_points_numbered
from instruments.importers.scope import Asked, Scope
from instruments.importers.terms import FALSE, TRUE, Term
from instruments.importers.text import QUOTE, Texts
from instruments.importers.totals import scores_of
from instruments.importers.translation import Translator
from instruments.items import Kind
from instruments.numbers import as_number, show_number


@dataclass
class Draft:
    form: Form
    entries: list[Entry] = field(default_factory=list)
    intro: Texts = field(default_factory=dict)
    scores: dict[str, Keys] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)


def draft_of(form: Form) -> Draft:
    return _Drafter(form).finish()


class _Drafter:
    def __init__(self, form: Form) -> None:
        self._draft, self._scope = Draft(form), Scope(form)
        self._notes = self._draft.notes
        self._waiting: list[Field] = []
        self._not_asked: list[Field] = []
        self._with_legend: list[list[Choice]] = []  # later items with the same options go by the same legend
        self._marks_required = any(each.required for each in form.fields if each.kind)

    def finish(self) -> Draft:
        draft = self._draft
        self._notes.check("", *draft.form.cautions)
        for each in draft.form.fields:
            self._add(replace(each, cautions=list(each.cautions)))
        for passage in self._waiting:
            drop_passage(passage, "a text with no question after it", self._notes)
        for entry in draft.entries:
            entry.passages = without_orphans(entry.passages, draft.entries, self._not_asked, self._notes)
        place_passages(draft.entries, self._notes)
        if [entry for entry in draft.entries if "intro" in entry.keys] == draft.entries[:1] != []:
            self._lift_intro(draft.entries[0])
        draft.scores = scores_of(draft.form.fields, self._scope, self._notes)
        return draft

    def _lift_intro(self, first: Entry) -> None:
        """The only passage introduces the whole instrument."""
        if "if" not in first.keys:
            self._draft.intro = first.keys.pop("intro")

    def _add(self, source: Field) -> None:
        if source.left_out or source.calculation:
            self._not_asked.append(source)
        if source.left_out:
            self._notes.left_out(source.name, f"{source.left_out}.")
        elif source.is_passage:
            self._notes.check(source.name, *source.cautions)
            if source.texts:
                self._waiting.append(replace(source, texts=self._quoting(source.texts, source.name)))
        elif source.kind:
            try:
                self._ask(source)
            except UntranslatableError as error:
                self._scope.left_out.add(source.name)
                self._not_asked.append(source)
                self._notes.left_out(source.name, f"{error}.")

    def _ask(self, source: Field) -> None:
        source.texts = self._quoting(source.texts, source.name)
        source.choices = [replace(c, texts=self._quoting(c.texts, source.name, False)) for c in source.choices]
        source.labels = {point: self._quoting(texts, source.name, False) for point, texts in source.labels.items()}
        source.choices = self._numbered(source)
        keys = answer_keys(source)
        condition, loosened = self._condition(source)
        remarks = [f"Check: the source asks this only if {' and '.join(map(str, source.conditions))}"] * bool(loosened)
        name = self._scope.new_id(source.name)
        # A form that requires nothing has not said that anything may be left out.
        is_optional = not source.required and (self._marks_required or _blank_is_an_answer(source))
        is_optional |= bool(remarks)  # it may reach people whom it was not meant for
        keys |= {"id": name} | ({} if condition == TRUE else {"if": condition.text})
        keys |= ({"optional": "true"} if is_optional else {}) | ({"text": source.texts} if source.texts else {})
        if not source.texts:
            source.cautions.append("there is no text. Give one in the wording sheet.")
        self._notes.check(name, *source.cautions, *filter(None, [loosened]))
        self._scope.add(source.name, _asked(name, source, keys))
        self._draft.entries.append(Entry(source, keys, self._waiting, remarks))
        self._waiting = []

    def _numbered(self, source: Field) -> list[Choice]:
        texts = [source.texts, *(passage.texts for passage in self._waiting)]
        if source.choices not in self._with_legend and has_legend(source, texts):
            self._with_legend.append(source.choices)
        return with_codes_shown(source) if source.choices in self._with_legend else with_points_numbered(source)

    def _condition(self, source: Field) -> tuple[Term, str]:
        """With a caution, if it is not the whole of the source's."""
        translator, original = Translator(self._scope), " and ".join(map(str, source.conditions))
        try:
            found = translator.condition(call("and", *(each.tree for each in source.conditions)))
            translator.require_possible(found)
        except (RecursionError, UntranslatableError):
            found, translator.dropped = TRUE, ["it is too long, or refers to itself"]
        if found == FALSE:
            self._scope.never_asked.add(source.name)
            raise UntranslatableError(f"no answers can meet the condition {original}")
        if not translator.dropped:
            return found, ""
        outcome = (
            "ALWAYS ASKED, without the condition" if found == TRUE else "ASKED MORE OFTEN, with part of the condition"
        )
        return found, f"{outcome}, because {' and '.join(dict.fromkeys(translator.dropped))}."

    def _quoting(self, texts: Texts, name: str, may_quote: bool = True) -> Texts:
        def spelt(quoted: str) -> str:
            item = self._scope.asked.get(quoted)
            if may_quote and item:
                return f"{{{item.id}}}"
            self._notes.check(name, "the text has a name in [brackets] that cannot be filled in. Reword it.")
            return f"[{quoted}]"

        return {language: QUOTE.sub(lambda match: spelt(match[1]), text) for language, text in texts.items()}


def _blank_is_an_answer(source: Field) -> bool:
    """Nothing to add, or no box to tick."""
    has_none_option = any(choice.exclusive for choice in source.choices)
    return source.kind is Kind.TEXT or (source.kind is Kind.MULTIPLE and not has_none_option)


def _asked(name: str, source: Field, keys: Keys) -> Asked:
    kind = Kind.RANGE if "range" in keys else Kind(keys.get("type", Kind.CHOICE))
    codes = codes_of(source)
    if kind is Kind.RANGE and not codes:
        codes = {str(point): str(point) for point in range(int(keys["range"][0]), int(keys["range"][1]) + 1)}
    numbers = {choice.key: as_number(choice.weight or "") for choice in source.choices}
    return Asked(name, kind, codes, {key: show_number(n) for key, n in numbers.items() if n is not None})
