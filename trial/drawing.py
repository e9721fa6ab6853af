"""Which arm comes next. Each draw follows from a secret seed and the draws before it, so it can be replayed."""

import hashlib
import hmac
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar

T = TypeVar("T")
Strata = Mapping[str, str]


@dataclass(frozen=True)
class Rules:
    """As they are stored. A release must never change what they draw, or old draws would fail to verify."""

    method: str
    ratio: dict[str, int]
    strata: list[str]
    block_sizes: list[int] = field(default_factory=list)
    chance: str = "1"


def stratum_key(strata: Strata) -> str:
    return json.dumps(sorted(strata.items()), ensure_ascii=False)


class Urn:
    """Draws arms at random from a seed.

    Python's own generator is not used: its shuffles may change between versions.
    """

    def __init__(self, rules: Rules, seed: str, lists: Mapping[str, Sequence[str]]) -> None:
        self._rules, self._seed, self._lists = rules, bytes.fromhex(seed), lists
        self._drawn: Counter[str] = Counter()
        self._blocks: dict[str, list[str]] = {}
        self._margins: Counter[tuple[str, str, str]] = Counter()

    def count(self, strata: Strata, arm: str) -> None:
        """Minimisation weighs everybody before, whichever way they were drawn."""
        self._margins.update((name, level, arm) for name, level in (*strata.items(), ("", "")))

    def draw(self, strata: Strata) -> str | None:
        """`None` when an uploaded list has run out."""
        key = stratum_key(strata)
        place = self._drawn[key]
        self._drawn[key] += 1
        if self._rules.method == "minimisation":
            return self._minimise(strata, f"{key} {place}")
        arms = self._lists.get(key, ()) if self._rules.method == "list" else self._blocks_past(key, place)
        return arms[place] if place < len(arms) else None

    def _blocks_past(self, key: str, place: int) -> list[str]:
        arms, ratio = self._blocks.setdefault(key, []), self._rules.ratio
        while len(arms) <= place:
            size = self._pick(self._rules.block_sizes, f"size {key} {len(arms)}")
            block = [arm for arm in sorted(ratio) for _ in range(ratio[arm] * size // sum(ratio.values()))]
            while block:
                arms.append(block.pop(self._pick(range(len(block)), f"arm {key} {len(arms)}")))
        return arms

    def _minimise(self, strata: Strata, label: str) -> str:
        """Taves' marginal totals, weighted by the ratio, with Pocock and Simon's biased coin."""
        ratio, levels = self._rules.ratio, list(strata.items()) or [("", "")]
        loads = {
            arm: sum(self._margins[name, level, arm] + Fraction(1, 2) for name, level in levels) / ratio[arm]
            for arm in sorted(ratio)
        }
        best = [arm for arm, load in loads.items() if load == min(loads.values())]
        others = [arm for arm in loads if arm not in best]
        takes_best = Fraction(self._number(f"coin {label}"), 2**256) < Fraction(self._rules.chance)
        return self._pick(best if takes_best or not others else others, f"arm {label}")

    def _pick(self, choices: Sequence[T], label: str) -> T:
        return choices[self._number(label) % len(choices)]

    def _number(self, label: str) -> int:
        return int.from_bytes(hmac.digest(self._seed, label.encode(), hashlib.sha256))
