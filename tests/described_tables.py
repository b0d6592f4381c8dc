"""Tables laid out from a random plan, each with its description and the figures that it holds."""

import csv
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from random import Random

import xlsxwriter
from babel.dates import get_month_names

NAMES = ("stock", "gear", "region", "part")
SUMMED = ("year", "month", *NAMES)
TONNES = {"t": 1, "kg": 0.001, "thousand t": 1000, "lb": 0.00045359237}
OTHER_UNITS = {"value": "EUR", "effort": "day"}
# A total's place among the labels, and the empty label under or beside a subtotal.
TOTAL, UNDER_A_TOTAL = -1, -2
_WORDS = {
    "year": ("Year", "Année"),
    "month": ("Month", "Mois"),
    "stock": ("Species|Cod|Hake|Sole|Herring|Mackerel", "Espèce|Morue|Merlu|Sole|Hareng|Maquereau"),
    "gear": ("Gear|Trawl|Seine|Longline|Gillnet", "Engin|Chalut|Senne|Palangre|Filet"),
    "rare gear": ("Gear|Fyke|Stownet|Weir|Sarkan", "Engin|Verveux|Bolinche|Gangui|Tartane"),
    "region": ("Region|North|South|East|West", "Région|Nord|Sud|Est|Ouest"),
    "part": ("Size|Small|Medium|Large|Jumbo", "Taille|Petit|Moyen|Gros|Géant"),
    "item": ("Measure", "Mesure"),
    "unit": ("Unit", "Unité"),
    "figure": ("Amount", "Nombre"),
    "total": ("Total", "Ensemble"),
    "catch": ("Catch", "Captures"),
    "value": ("Value", "Valeur"),
    "effort": ("Effort", "Effort"),
    "t": ("tonnes", "tonnes"),
    "kg": ("kg", "kg"),
    "thousand t": ("thousand tonnes", "milliers de tonnes"),
    "lb": ("pounds", "livres"),
    "EUR": ("EUR", "EUR"),
    "day": ("days", "jours"),
    "title": ("Sea fisheries|Statistics office", "Pêches maritimes|Service des statistiques"),
    "note": ("Source: the ministry", "Source : le ministère"),
}


@cache
def words_of(language, made_up):
    """Those of the kinds in `made_up` are of no language."""
    words = {name: pair[language == "fr"].split("|") for name, pair in _WORDS.items()}
    words["month"] += get_month_names(locale=language).values()
    syllables = list(map("".join, product("bdgkvz", "aeiou")))
    fresh = iter(Random(f"{language}{made_up}").sample(range(len(syllables) ** 3), 100))
    for name in made_up:
        numbers = [next(fresh) for _ in words[name]]
        words[name] = ["".join(syllables[n // 30**at % 30] for at in range(3)) for n in numbers]
        words[name] = [word.title() if language == "en" else word for word in words[name]]
    return words


@dataclass(frozen=True)
class Plan:
    """`down` and `across` are dimensions, the outermost first. Any other is constant."""

    seed: int
    language: str
    made_up: tuple[str, ...]
    down: tuple[str, ...]
    across: tuple[str, ...]
    sizes: dict[str, int]
    totals_before: tuple[str, ...] = ()
    totals_after: tuple[str, ...] = ()
    # A total has one line, and not one for each label inside it.
    subtotals: bool = False
    packed: str = ""
    mark: str = "|"
    written_once: bool = False
    beside: str = ""
    unit: str = "t"
    # The dimension whose second label equals its first, and that whose third is the sum of those two.
    equal: str = ""
    sum_of_two: str = ""
    rare_gears: bool = False
    gap: str | None = None
    decimal: str = ""
    titles: int = 0
    note: bool = False
    empty_rows: bool = False
    xlsx: bool = False
    first_year: int = 2011

    def next_edition(self):
        sizes = {dimension: size + (dimension in ("year", "stock")) for dimension, size in self.sizes.items()}
        first_year = self.first_year + ("year" not in sizes)
        return replace(self, sizes=sizes, titles=self.titles + 1, first_year=first_year)


def random_plan(seed):
    draw = Random(seed)

    def chance(probability):
        return draw.random() < probability

    names = draw.sample(("stock", "stock", *NAMES, "month"), draw.randint(1, 3))
    sizes = {dimension: 12 if dimension == "month" else draw.randint(2, 4) for dimension in names}
    sizes |= {"year": draw.randint(3, 5)} if chance(0.9) else {}
    beside = draw.choice(("", "", "value", "effort"))
    placed = draw.sample(list(sizes), len(sizes))
    placed += ["item"] * (bool(beside) or chance(0.2)) + ["unit"] * chance(0.25)
    if {"year", "month"} <= {*placed}:
        first, second = sorted(map(placed.index, ("year", "month")))
        placed[first], placed[second] = "year", "month"
    across = tuple(dimension for dimension in placed[1:] if chance(0.45))
    totals = {dimension: chance(0.3) for dimension in sizes if chance(0.3)}
    named = [dimension for dimension in NAMES if dimension in sizes]
    some_words = tuple(word for word in _WORDS if chance(0.25))
    return Plan(
        seed,
        draw.choice(("en", "fr")),
        draw.choice(((), (), (), some_words, some_words, tuple(_WORDS))),
        tuple(dimension for dimension in placed if dimension not in across),
        across,
        sizes,
        totals_before=tuple(total for total in totals if totals[total]),
        totals_after=tuple(total for total in totals if not totals[total]),
        packed=draw.choice(("down", "across")) if chance(0.25) else "",
        mark=draw.choice("|,:_"),
        beside=beside,
        unit=draw.choice(list(TONNES)),
        equal=draw.choice(named) if named and chance(0.2) else "",
        sum_of_two=draw.choice(named) if named and chance(0.35) else "",
        gap=draw.choice((None, None, "", "...", "n/a", "-")),
        decimal=draw.choice(("", ".", ",")),
        titles=draw.randint(0, 1),
        **{
            option: chance(0.35)
            for option in ("subtotals", "written_once", "rare_gears", "note", "empty_rows", "xlsx")
        },
    )


class Table:
    """`figures` are in tonnes, euros and days, by measure, stock, gear, region and year."""

    def __init__(self, plan):
        self.plan, self.words, self.labels = plan, words_of(plan.language, plan.made_up), {}
        if plan.rare_gears:
            self.words = self.words | {"gear": [self.words["gear"][0], *self.words["rare gear"][1:]]}
        self.measures = ["catch", *filter(None, [plan.beside])]
        self.placed = (*plan.down, *plan.across)
        places = product(
            range(len(self.measures)), *(range(plan.sizes.get(dimension, 1)) for dimension in SUMMED)
        )
        self.cube = {place: self._drawn(dict(zip(("item", *SUMMED), place, strict=True))) for place in places}
        self.figures = Counter()
        for (item, year, _, *names, _), count in self.cube.items():
            labels = (
                self._label(dimension, {dimension: at}) for dimension, at in zip(NAMES, names, strict=False)
            )
            size = (1 if item else TONNES[plan.unit]) / (10 if plan.decimal else 1)
            self.figures[self.measures[item], *labels, plan.first_year + year] += count * size
        self.figures = +self.figures
        self._lay_out()

    def _drawn(self, at):
        """In units of the last digit. A gap takes all the months and sizes of its year."""
        plan = self.plan
        if plan.sum_of_two and at[plan.sum_of_two] == 2:
            return sum(self._drawn(at | {plan.sum_of_two: other}) for other in (0, 1))
        if plan.equal and at[plan.equal] == 1:
            return self._drawn(at | {plan.equal: 0})
        whole = [at[dimension] for dimension in ("year", "stock", "gear", "region")]
        is_a_gap = plan.gap is not None and any(whole) and Random(f"{plan.seed}{whole}").random() < 0.1
        return 0 if is_a_gap else Random(f"{plan.seed}{at}").randint(100, 9000)

    def _lines(self, dimensions, is_a_subtotal=False):
        """Each row of figures, or each column, as its place in these dimensions."""
        if not dimensions:
            return [{}]
        plan, (outermost, *inner) = self.plan, dimensions
        if outermost in ("item", "unit"):
            places = range(len(self.measures)) if outermost == "item" else [0]
        elif is_a_subtotal:
            places = [UNDER_A_TOTAL]
        else:
            before, after = (
                [TOTAL] * (outermost in side) for side in (plan.totals_before, plan.totals_after)
            )
            places = [*before, *range(plan.sizes[outermost]), *after]
        may_close = plan.subtotals and not plan.packed and "year" not in inner
        return [
            {outermost: at} | rest
            for at in places
            for rest in self._lines(inner, is_a_subtotal or (at == TOTAL and may_close))
        ]

    def _label(self, dimension, line):
        at, measure = line.get(dimension, 0), self.measures[line.get("item", 0)]
        unit = OTHER_UNITS.get(measure, self.plan.unit)
        if dimension in ("item", "unit"):
            meaning = {"unit": unit} if dimension == "unit" else {"measure": measure}
            text = self.words[unit if dimension == "unit" else measure][0]
            if "unit" not in self.placed:
                text, meaning = f"{text} ({self.words[unit][0]})", meaning | {"unit": unit}
            self.labels[text] = meaning
            return text
        if at < 0 or dimension not in self.placed:
            return self.words["total"][0] if at == TOTAL else ""
        if dimension == "month" and "month" in self.plan.made_up:
            self.labels[self.words["month"][at + 1]] = {"month": at + 1}
        return self.plan.first_year + at if dimension == "year" else self.words[dimension][at + 1]

    def _labels_along(self, dimensions, lines, is_packed):
        texts = [[self._label(dimension, line) for dimension in dimensions] for line in lines]
        if is_packed:
            return [[self.plan.mark.join(map(str, labels))] for labels in texts]
        if not self.plan.written_once:
            return texts
        # The innermost label that varies is always written, and so is a unit.
        outer = (
            len(
                [
                    dimension
                    for dimension in dimensions
                    if dimension != "unit" and (dimension != "item" or self.plan.beside)
                ]
            )
            - 1
        )
        return [
            [
                "" if at < outer and labels[: at + 1] == before[: at + 1] else text
                for at, text in enumerate(labels)
            ]
            for before, labels in zip([[], *texts], texts, strict=False)
        ]

    def _cell(self, at):
        plan = self.plan
        spans = (
            [at.get(dimension, 0)] if at.get(dimension, 0) >= 0 else range(plan.sizes[dimension])
            for dimension in SUMMED
        )
        count = sum(self.cube[place] for place in product([at.get("item", 0)], *spans))
        if not count or not plan.decimal:
            return count or plan.gap
        return count / 10 if plan.xlsx else f"{count // 10}{plan.decimal}{count % 10}"

    def _lay_out(self):
        plan, words, down, across = self.plan, self.words, self.plan.down, self.plan.across
        if plan.beside and "unit" in self.placed:
            # A unit stands with its measure.
            down, across = (
                [dimension for dimension in side if dimension != "unit"] + ["unit"] * ("item" in side)
                for side in (down, across)
            )
        if not across and "item" not in down:
            across = ["item"]
        packs_rows, packs_columns = plan.packed == "down" and down[1:], plan.packed == "across" and across[1:]
        rows, columns = self._lines(down), self._lines(across)
        headers = [
            list(header) for header in zip(*self._labels_along(across, columns, packs_columns), strict=True)
        ]
        if not across:
            headers, self.labels[words["figure"][0]] = [words["figure"]], {}
        corner = [words[dimension][0] for dimension in down]
        corner = [plan.mark.join(corner)] if packs_rows else corner
        title = [] if "item" in (*down, *across) else [words["catch"][0]]
        title += [f"({words[plan.unit][0]})"] if title and "unit" not in self.placed else []
        title += [] if "year" in self.placed else [str(plan.first_year)]
        top = [[text] for text in (*words["title"][: plan.titles], " ".join(title)) if text]
        top += [[]] * (plan.empty_rows and bool(top))
        self.rows = [*top, *([""] * len(corner) + header for header in headers[:-1]), corner + headers[-1]]
        for labels, row in zip(self._labels_along(down, rows, packs_rows), rows, strict=True):
            self.rows.append(labels + [self._cell(row | column) for column in columns])
        self.rows += [[]] * plan.empty_rows + [words["note"]] * plan.note
        first = len(top) + 1
        self.says_its_stocks = "stock" in down and not packs_rows and "stock" not in plan.made_up
        self.description = {
            "split": {corner[0] if packs_rows else str(first): plan.mark}
            if packs_rows or packs_columns
            else {},
            "rows": {
                dimension: f"{first}/{at + 1}" if packs_columns else str(first + at)
                for at, dimension in enumerate(across or ["item"])
            },
            "columns": {dimension: words[dimension][0] for dimension in down},
            "labels": self.labels,
            "totals": words["total"] if plan.totals_before or plan.totals_after else False,
        }
        self.description |= {} if "item" in (*down, *across) else {"measure": "catch", "unit": plan.unit}
        self.description |= {} if "year" in self.placed else {"year": plan.first_year}
        self.description |= {} if plan.xlsx else {"separator": ";" if plan.decimal == "," else ","}
        self.description |= {"decimal": plan.decimal} if plan.decimal else {}

    def save(self, folder):
        path = folder / ("book.xlsx" if self.plan.xlsx else "book.csv")
        if self.plan.xlsx:
            with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
                sheet = book.add_worksheet()
                for at, row in enumerate(self.rows):
                    sheet.write_row(at, 0, row)
        else:
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, delimiter=self.description["separator"]).writerows(self.rows)
        return path

    def __str__(self):
        return "\n".join([*(";".join(map(str, row)) for row in self.rows), str(self.description)])
