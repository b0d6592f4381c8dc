"""Tie each setting about an index to that index's name, before any cut or refit can remove it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from catchbook._books.combine.stocks import Stock
from catchbook._books.language.meanings import meaning_of
from catchbook._remarks import NOTE, Kind, Remark
from catchbook._series import remarks
from catchbook._settings.errors import nearest
from catchbook._settings.stock import StockSettings

# As in _series.data, which planning does not import, as it needs numpy.
CPUE = "cpue"
NAMING_AN_INDEX = ("surveys", "index_is_biomass", "index_is_cpue", "q_index", "index_timing", "index_zeros")
_MEASURES_BIOMASS = re.compile(r"(?i)acoustic|swept.area|egg.production")
_Q_CONVERTED = Kind(
    "q converted", NOTE, "`q_low` and `q_high` are multiplied by {factor:.6g}, as their index was."
)


def _named(value: Any) -> list[str]:
    if isinstance(value, str):
        return [value]
    return list(value) if isinstance(value, list | dict) else []


def choice_of(names: list[str]) -> str:
    """Word the cure for a setting that names something which the stock lacks."""
    named = [name for name in names if name]
    return f"Choose from {named}." if named else "The books name none, so take the setting out."


def unknown_indices(settings: StockSettings, names: list[str]) -> Iterator[str]:
    """Yield a problem for each setting that names an index which is not in `names`, the books' indices."""
    of_books = {name: _named(getattr(settings, name)) for name in ("index_is_biomass", "index_is_cpue")}
    of_any = {
        name: list(value)
        for name in ("index_timing", "index_zeros")
        if isinstance(value := getattr(settings, name), dict)
    }
    of_any["q_index"] = _named(settings.q_index)
    for group, known in ((of_books, names), (of_any, [*names, CPUE])):
        for setting, given in group.items():
            for name in (name for name in given if name not in known):
                yield f"`{setting}`: there is no index {name!r}.{nearest(name, known)} {choice_of(names)}"


def _by_names_of_indices(settings: StockSettings, books: Stock) -> StockSettings:
    """Replace an index's header in a setting with its name, as a lone index is only named "index"."""
    annual_series, names_by_spelling = books.indices_by_name(), defaultdict(set)
    for name, series in annual_series.items():
        header = series.sources[0].label
        for text in (name, header, meaning_of(header).name):
            names_by_spelling[text.casefold()].add(name)

    def renamed(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(renamed, value))
        if isinstance(value, dict):
            return {renamed(name): entry for name, entry in value.items()}
        found = (
            names_by_spelling.get(value.casefold(), set())
            if isinstance(value, str) and value != CPUE
            else set()
        )
        return min(found) if len(found) == 1 and value not in annual_series else value

    return settings.model_copy(update={name: renamed(getattr(settings, name)) for name in NAMING_AN_INDEX})


def _likeliest(books: Stock, names: list[str], mark: str) -> tuple[str, bool]:
    """The one index whose header has this mark, else the first; and whether that is sure."""
    annual_series = books.indices_by_name()
    marked = [name for name in names if getattr(annual_series[name].sources[0], mark)]
    if mark == "is_biomass" and not marked:
        marked = [name for name in names if _MEASURES_BIOMASS.search(name)]
    # Beside a spawning biomass, the total is the one that the catches come out of.
    return "total" if "total" in marked else (marked or names)[0], len(names) == 1 or len(
        marked
    ) == 1 or "total" in marked


def with_indices_named(
    settings: StockSettings, books: Stock, has_effort: bool
) -> tuple[StockSettings, list[Remark]]:
    """Replace `true` in the settings on indices with an index's name, and convert q with its index."""
    settings = _by_names_of_indices(settings, books)
    names, changes, found = list(books.indices_by_name()), dict[str, Any](), []
    free, is_several = list(names), len(names) + has_effort > 1
    if settings.index_is_cpue and has_effort:
        found.append(remarks.NO_INDEX(setting="index_is_cpue", why="the books give effort"))
    for setting, mark in (("index_is_cpue", "is_cpue"), ("index_is_biomass", "is_biomass")):
        given = getattr(settings, setting)
        if not given or (setting == "index_is_cpue" and has_effort):
            continue
        if given is True and not free:
            found.append(remarks.NO_INDEX(setting=setting, why="the books have no index for it"))
        elif given is True:
            given, is_sure = _likeliest(books, free, mark)
            changes |= {setting: given} if len(names) > 1 else {}
            found += [] if is_sure else [remarks.INDEX_CHOSEN(setting=f"`{setting}`", name=given, at=setting)]
        free = [name for name in free if name not in _named(given)]
    if settings.q_low is not None and settings.q_high is not None and (names or has_effort):
        as_cpue = None if has_effort else settings.model_copy(update=changes).cpue_among(names)
        name = settings.q_index or (CPUE if has_effort else as_cpue or names[0])
        if is_several and not settings.q_index:
            found.append(remarks.INDEX_CHOSEN(setting="The range for q", name=name, at="q_index"))
        changes |= {"q_index": CPUE if name == as_cpue else name} if is_several or settings.q_index else {}
        series = books.indices_by_name().get(as_cpue or name if name == CPUE else name)
        if series and (factor := series.sources[-1].factor) != 1:
            changes |= {"q_low": settings.q_low * factor, "q_high": settings.q_high * factor}
            found.append(_Q_CONVERTED(factor=factor))
    return settings.model_copy(update=changes), found
