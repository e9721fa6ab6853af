"""What an instrument file may hold. docs/instruments.md explains each key."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

from pydantic import Field

from instruments.documents import Place
from instruments.expressions import Formula
from instruments.items import Item, Kind, Options
from instruments.mistakes import suggest
from instruments.scales import Scale
from instruments.validation import Id, Model, refuse
from instruments.wording import Text, Wording


class SafetyRule(Model):
    condition: Formula = Field(alias="if")
    level: Literal["urgent", "normal"] = "urgent"


class About(Model):
    """What a coordinator needs to know before using it."""

    owner: str = ""
    licence: str = ""
    ages: str = ""
    key: str = ""  # the evidence for the scoring key, and the choices made where sources differ
    checked: str = ""  # whose scored answers it agrees with
    better: Literal["lower", "higher"] = "lower"  # which way its main score moves when somebody gets better


class Example(Model):
    answers: dict[Id, str]
    scores: dict[Id, str]


class Instrument(Model):
    """A questionnaire: its items, scores and safety rules."""

    id: Id
    version: str = Field(min_length=1, max_length=40)
    title: Text
    about: About = Field(default_factory=About)
    wording: Literal["sheet"] | None = None
    hints: dict[str, str] = Field(default_factory=dict)
    facts: tuple[Id, ...] = ()
    examples: tuple[Example, ...] = ()
    intro: Text | None = None
    private: bool = False
    minutes: int | None = Field(None, ge=1)
    may_skip: int = Field(0, ge=0)
    options: dict[str, Options] = Field(default_factory=dict)
    items: tuple[Item, ...] = Field(min_length=1)
    scores: dict[Id, Scale] = Field(default_factory=dict)
    alerts: tuple[SafetyRule, ...] = ()

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        """Puts each named set of options into the items that use it."""
        sets, items = data.get("options", {}), data.get("items")
        if not isinstance(sets, dict) or not isinstance(items, list):
            return data
        return data | {"items": [_with_options(item, sets, index) for index, item in enumerate(items)]}

    @cached_property
    def by_id(self) -> dict[str, Item]:
        return {item.id: item for item in self.items}

    @cached_property
    def places(self) -> dict[str, int]:
        return {item.id: index for index, item in enumerate(self.items)}

    @cached_property
    def has_conditions(self) -> bool:
        return any(item.condition for item in self.items)

    @cached_property
    def link(self) -> str | None:
        """The id of its only item, if that is a link to somebody else's questionnaire."""
        return self.items[0].id if self.items[0].kind is Kind.LINK else None

    @cached_property
    def has_once_items(self) -> bool:
        return any(item.once for item in self.items)

    @cached_property
    def needs_facts(self) -> bool:
        """About the child, for its scores or its wording."""
        return bool(self.facts or self.link or any(wording.has_age_bands for _, _, wording in self.wordings()))

    @property
    def keys_needed(self) -> list[str]:
        return [name for name, scale in self.scores.items() if scale.needs_key]

    @cached_property
    def fields(self) -> frozenset[str]:
        return frozenset(name for _, _, wording in self.wordings() for name in wording.fields())

    def wordings(self) -> Iterator[tuple[Place, str, Wording]]:
        """Every text that a respondent may read, with where it stands and what to call it."""
        if self.intro:
            yield ("intro",), "the introduction", self.intro
        for index, item in enumerate(self.items):
            yield ("items", index, "text"), f"item '{item.id}'", item.text
            if item.stem:
                yield ("items", index, "stem"), f"the stem of '{item.id}'", item.stem
            if item.intro:
                yield ("items", index, "intro"), f"the introduction to '{item.id}'", item.intro
            for point, label in item.labels.items():
                yield ("items", index, "labels", str(point)), f"label {point} of '{item.id}'", label
            for number, option in enumerate(item.options):
                yield ("items", index, "options", number), f"option {number + 1} of '{item.id}'", option.text


def _with_options(item: Any, sets: dict[str, Any], index: int) -> Any:
    name = item.get("options") if isinstance(item, dict) else None
    if not isinstance(name, str):
        return item
    if name not in sets:
        refuse(f"there are no options called '{name}'. {suggest(name, sets)}", "items", index, "options")
    return item | {"options": sets[name]}
