"""What a section of a page is made of. The template escapes all text in them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from catchbook._files import Table
from catchbook._phrases import Phrase
from catchbook._report.plot import Plot


@dataclass
class Bullets:
    """A list, with a bullet before each line."""

    kind: ClassVar = "bullets"
    lines: Sequence[str]


@dataclass
class Link:
    """A sentence that starts with a link."""

    kind: ClassVar = "link"
    words: str
    address: str
    after: str


@dataclass
class Grid:
    """A table on the page. The first `labels` columns, and those in `prose`, hold words; the rest, figures.

    `source` is the file that it links to.
    """

    kind: ClassVar = "grid"
    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    source: str = ""
    labels: int = 1
    prose: Sequence[int] = ()


@dataclass
class Picture:
    """A chart with its title and caption.

    `source` is the file of the table that it was drawn from. If that is under report/, `table` holds its
    rows.
    """

    image: str
    title: str
    sentence: str
    source: str
    table: Table = field(default_factory=list)


@dataclass
class Pictures:
    """Charts that stand side by side."""

    kind: ClassVar = "pictures"
    pictures: list[Picture]


@dataclass
class Sliders:
    """The controls of "What if?". `data` is for what_if.js. With a `currency`, price and cost move too."""

    kind: ClassVar = "sliders"
    data: dict[str, Any]
    plot: Plot | None
    currency: str | None
    cost_items: dict[str, float]


Block = str | Bullets | Link | Grid | Pictures | Sliders
Blocks = Iterator[Block | Picture]


def _has_content(block: Block) -> bool:
    if isinstance(block, Bullets):
        return bool(block.lines)
    return bool(block.rows if isinstance(block, Grid) else block)


@dataclass
class Section:
    """A titled part of a page. It is translated if its title is made by `say`, and else stays English."""

    title: str
    blocks: list[Block]

    @property
    def is_translated(self) -> bool:
        return isinstance(self.title, Phrase)

    def __init__(self, title: str, blocks: Iterable[Block | Picture]) -> None:
        """Leave out empty blocks, and set pictures that follow each other side by side."""
        self.title, self.blocks = title, []
        for block in blocks:
            if not isinstance(block, Picture):
                self.blocks += [block] if _has_content(block) else []
            elif self.blocks and isinstance(self.blocks[-1], Pictures):
                self.blocks[-1].pictures.append(block)
            else:
                self.blocks.append(Pictures([block]))
