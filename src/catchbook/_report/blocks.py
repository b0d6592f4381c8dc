"""What a section of a page is made of. The template escapes all text in them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from catchbook._files import Table
from catchbook._phrases import Phrase
from catchbook._report.plot import Plot


@dataclass
class Bullets:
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
    """A table on the page. The first `labels` columns, and those in `prose`, hold words."""

    kind: ClassVar = "grid"
    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    source: str = ""
    labels: int = 1
    prose: Sequence[int] = ()


@dataclass
class Picture:
    """`source` is the table that it was drawn from; if that is under report/, `table` holds it."""

    image: str
    title: str
    sentence: str
    source: str
    table: Table = field(default_factory=list)


@dataclass
class Pictures:
    kind: ClassVar = "pictures"
    pictures: list[Picture]


@dataclass
class Sliders:
    """`data` is for what_if.js. With a `currency`, the price and the cost can be moved too."""

    kind: ClassVar = "sliders"
    data: dict[str, Any]
    plot: Plot | None
    currency: str | None
    cost_items: dict[str, float]


Block = str | Bullets | Link | Grid | Pictures | Sliders
Blocks = Iterator[Block | Picture]


@dataclass
class Section:
    """One whose title is made by `say` is translated. The others stay English."""

    title: str
    blocks: list[Block]

    @property
    def is_translated(self) -> bool:
        return isinstance(self.title, Phrase)

    def __init__(self, title: str, blocks: Iterable[Block | Picture]) -> None:
        """Leaves out empty blocks, and sets pictures that follow each other side by side."""
        self.title, self.blocks = title, []
        for block in blocks:
            if not isinstance(block, Picture):
                content = (
                    block.lines
                    if isinstance(block, Bullets)
                    else block.rows
                    if isinstance(block, Grid)
                    else block
                )
                self.blocks += [block] if content else []
            elif self.blocks and isinstance(self.blocks[-1], Pictures):
                self.blocks[-1].pictures.append(block)
            else:
                self.blocks.append(Pictures([block]))
