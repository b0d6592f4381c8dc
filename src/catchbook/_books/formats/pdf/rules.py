"""A page's ruled lines, mended where they were drawn cell by cell."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from catchbook._books.formats.pdf.ink import Box, runs


class Rule(NamedTuple):
    """`at` is the y of a level rule, or the x of an upright one."""

    at: float
    start: float
    end: float


class Rules:
    def __init__(self, boxes: Iterable[Box]) -> None:
        level, upright = [], []
        for box in boxes:
            if box.right - box.left > box.bottom - box.top:
                level.append(Rule((box.top + box.bottom) / 2, box.left, box.right))
            else:
                upright.append(Rule((box.left + box.right) / 2, box.top, box.bottom))
        self._level, self._upright = _mended(level), _mended(upright)

    def level(self, top: float, bottom: float, *xs: float) -> list[Rule]:
        """Those between two heights that pass all the `xs`."""
        return [
            rule
            for rule in _between(self._level, top, bottom)
            if all(rule.start <= x <= rule.end for x in xs)
        ]

    def upright(self, left: float, right: float, y: float) -> list[Rule]:
        return [rule for rule in _between(self._upright, left, right) if rule.start <= y <= rule.end]


def _between(rules: list[Rule], low: float, high: float) -> list[Rule]:
    return rules[bisect_left(rules, (low,)) : bisect_right(rules, (high,))]


def _mended(pieces: list[Rule]) -> list[Rule]:
    rules: list[Rule] = []
    for line in runs(sorted(pieces), lambda run, piece: piece.at - run[0].at < 1):
        first = len(rules)
        for piece in sorted(line, key=lambda piece: piece.start):
            if len(rules) > first and piece.start <= rules[-1].end + 2:
                rules[-1] = rules[-1]._replace(end=max(rules[-1].end, piece.end))
            else:
                rules.append(piece._replace(at=line[0].at))
    return rules
