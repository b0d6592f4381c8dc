"""Small PDFs of known tables, written with fpdf2.

In a cell, a title or a note, `^` raises what follows it (`1972^b`). In a cell, a new line wraps the text, and
leading spaces set it in. `Span` is a heading over several columns.
"""

import zlib
from dataclasses import dataclass
from typing import NamedTuple

from fpdf import FPDF

MARGIN, SIZE, LEADING = 40, 9, 10.5


class Span(NamedTuple):
    """It stands for `columns` cells of its row."""

    text: str
    columns: int


@dataclass
class Table:
    """The first `header_rows` of `rows` are the header, and the first `labels` columns are set left.

    `ruled` is True for a grid, "rows" for a rule under each row, or "header" for three rules in all.
    `align` is that of the figures: "right", "left", "centre" or "decimal".
    `valign` places a cell beside a wrapped one: "top", "middle" or "bottom".
    `repeat` is what later pages repeat: "all", "continued", "header" or "nothing".
    `gap` is the least space between columns, in points.
    """

    rows: list
    titles: tuple = ()
    notes: tuple = ()
    ruled: bool | str = False
    rows_a_page: int | None = None
    header_rows: int = 1
    labels: int = 1
    align: str = "right"
    valign: str = "top"
    repeat: str = "all"
    shaded: bool = False
    gap: float = 14
    new_page: bool = False


def as_pdf(rows, *, titles=(), notes=(), ruled=False, rows_a_page=None, **style) -> bytes:
    """One table. `style` takes the other fields of `Table`, and the options of `pdf_of`."""
    of_table = {key: style.pop(key) for key in list(style) if key in Table.__dataclass_fields__}
    return pdf_of(Table(rows, titles, notes, ruled, rows_a_page, **of_table), **style)


def pdf_of(*parts, font="Helvetica", running_head="", fake_bold=False, turned=0, password=None) -> bytes:
    """Tables, and strings as paragraphs of prose, one under another. Pages are numbered at the foot.

    `turned` draws each page on its side, by 90, 180 or 270 degrees.
    """
    writer = _Writer(font, running_head, fake_bold, turned)
    if password:
        writer.pdf.set_encryption(owner_password="owner", user_password=password)
    widths = [sum(writer.widths(part)) + 2 * MARGIN for part in parts if isinstance(part, Table)]
    writer.paper = (max([595, *widths]), 842)
    writer.new_page()
    for part in parts:
        if isinstance(part, Table):
            writer.table(part)
        else:
            writer.paragraph(part)
    return bytes(writer.pdf.output())


def blank_pdf(pages=1):
    """An FPDF in points, for a test that places its own text."""
    pdf = FPDF(unit="pt")
    pdf.core_fonts_encoding = "cp1252"
    pdf.set_auto_page_break(False)
    pdf.set_font("Helvetica", size=SIZE)
    for _ in range(pages):
        pdf.add_page()
    return pdf


RESOURCES = """/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>
  /Chinese << /Type /Font /Subtype /Type0 /BaseFont /MingLiU /Encoding /UniCNS-UCS2-H /DescendantFonts [<<
    /Type /Font /Subtype /CIDFontType2 /BaseFont /MingLiU
    /CIDSystemInfo << /Registry (Adobe) /Ordering (CNS1) /Supplement 3 >> >>] >> >>
/ExtGState << /Clear << /ca 0 >> /Half << /ca 0.5 >> >> /Properties << /Off 4 0 R >>
/ColorSpace << /Palette [/Indexed /DeviceRGB 1 <000000FFFFFF>]
  /Spot [/Separation /Red /DeviceRGB << /FunctionType 2 /Domain [0 1] /C0 [1 1 1] /C1 [1 0 0] /N 1 >>] >>"""


def written_pdf(drawing, in_form=False) -> bytes:
    """A page written in PDF's own operators, which may name the `RESOURCES`. It is cropped at x = 550."""

    def stream(text, entries=""):
        packed = zlib.compress(text.encode()).decode("latin-1")
        return f"<< {entries} /Filter /FlateDecode /Length {len(packed)} >>\nstream\n{packed}\nendstream"

    form = f"/Subtype /Form /BBox [0 0 999 999] /Matrix [1 0 0 1 9 -30] /Resources << {RESOURCES} >>"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [4 0 R] /D << /OFF [4 0 R] >> >> >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /CropBox [20 20 550 800] /Contents 5 0 R"
        f" /Resources << {RESOURCES} /XObject << /Form 6 0 R >> >> >>",
        "<< /Type /OCG /Name (Draft) >>",
        stream("0.9 0 0 0.9 50 10 cm /Form Do" if in_form else drawing),
        stream(drawing, form),
    ]
    text, places = "%PDF-1.7\n", ""
    for number, content in enumerate(objects, 1):
        places += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{content}\nendobj\n"
    end = f"trailer\n<< /Size 7 /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    return f"{text}xref\n0 7\n0000000000 65535 f \n{places}{end}".encode("latin-1")


def _cells(row):
    """Each cell's first column, count of columns and lines."""
    column = 0
    for cell in row:
        text, count = cell if isinstance(cell, Span) else ("" if cell is None else str(cell), 1)
        yield column, count, text.split("\n")
        column += count


class _Writer:
    def __init__(self, font, running_head, fake_bold, turned):
        self.pdf = blank_pdf(0)
        self.font, self.running_head, self.fake_bold, self.turned = font, running_head, fake_bold, turned
        self.paper, self.y = (595, 842), 0

    def new_page(self):
        width, height = self.paper
        self.pdf.add_page(format=(height, width) if self.turned % 180 else self.paper)
        self.write(MARGIN, 30, self.running_head)
        self.write(width / 2, height - 25, str(self.pdf.page))
        self.y = 90

    def point(self, x, y):
        width, height = self.paper
        return {0: (x, y), 90: (y, width - x), 180: (width - x, height - y), 270: (height - y, x)}[
            self.turned
        ]

    def width(self, text, bold=False):
        self.pdf.set_font(self.font, "B" if bold else "", SIZE)
        return self.pdf.get_string_width(text.partition("^")[0])

    def write(self, x, y, text, bold=False):
        plain, _, mark = text.partition("^")
        pieces = [(x, y, plain, SIZE), (x + self.width(text, bold), y - 3.2, mark, 0.65 * SIZE)]
        for left, baseline, piece, size in pieces:
            self.pdf.set_font(self.font, "B" if bold else "", size)
            for aside in (0, 0.3) if self.fake_bold else (0,):
                if piece and self.turned:
                    with self.pdf.rotation(self.turned, *self.point(left + aside, baseline)):
                        self.pdf.text(*self.point(left + aside, baseline), piece)
                elif piece:
                    self.pdf.text(left + aside, baseline, piece)

    def rule(self, left, top, right, bottom):
        self.pdf.line(*self.point(left, top), *self.point(right, bottom))

    def paragraph(self, text):
        line = ""
        for word in text.split():
            if self.width(f"{line} {word}") > self.paper[0] - 2 * MARGIN:
                self.line(line)
                line = ""
            line = f"{line} {word}".strip()
        self.line(line)
        self.y += 18

    def line(self, text, bold=False):
        if self.y > self.paper[1] - 60:
            self.new_page()
        self.write(MARGIN, self.y + SIZE, text, bold)
        self.y += LEADING + 1.5

    def widths(self, table):
        widths = [0.0] * max(column + count for row in table.rows for column, count, _ in _cells(row))
        cells = [
            (*cell, number < table.header_rows)
            for number, row in enumerate(table.rows)
            for cell in _cells(row)
        ]
        for column, count, lines, bold in sorted(cells, key=lambda cell: cell[1]):
            need = max(self.width(line, bold) for line in lines) + table.gap
            if table.align == "decimal" and column >= table.labels and not bold:
                need += self.width(".00")
            lack = max(0, need - sum(widths[column : column + count]))
            widths[column : column + count] = [
                width + lack / count for width in widths[column : column + count]
            ]
        return widths

    def table(self, table):
        widths = self.widths(table)
        edges = [MARGIN + sum(widths[:i]) for i in range(len(widths) + 1)]
        header, body = table.rows[: table.header_rows], table.rows[table.header_rows :]
        if self.y > 90 and (table.new_page or self.y > self.paper[1] - 200):
            self.new_page()
        self.head(table, table.titles, header, edges)
        on_page = 0
        for number, row in enumerate(body):
            if on_page == table.rows_a_page or self.y > self.paper[1] - 100:
                self.new_page()
                continued = [f"{title} (continued)" for title in table.titles[:1]]
                titles = {"all": table.titles, "continued": continued}.get(table.repeat, ())
                self.head(table, titles, [] if table.repeat == "nothing" else header, edges)
                on_page = 0
            self.row(table, row, edges, shaded=table.shaded and number % 2 == 0)
            on_page += 1
        if table.ruled:
            self.rule(edges[0], self.y, edges[-1], self.y)
        self.y += 4
        for note in table.notes:
            self.line(note)
        self.y += 30

    def head(self, table, titles, header, edges):
        for title in titles:
            for line in title.split("\n"):
                self.line(line, bold=True)
        self.y += 6
        if table.ruled:
            self.rule(edges[0], self.y, edges[-1], self.y)
        for row in header:
            self.row(table, row, edges, bold=True)
        if table.ruled:
            self.rule(edges[0], self.y, edges[-1], self.y)

    def row(self, table, row, edges, bold=False, shaded=False):
        depth = max(len(lines) for _, _, lines in _cells(row))
        bottom = self.y + depth * LEADING + 4.5
        if shaded:
            self.pdf.set_fill_color(225)
            self.pdf.polygon(
                [self.point(edges[i], y) for i, y in ((0, self.y), (-1, self.y), (-1, bottom), (0, bottom))],
                style="F",
            )
            self.pdf.set_fill_color(0)
        for column, count, lines in _cells(row):
            left, right = edges[column] + table.gap / 2, edges[column + count] - table.gap / 2
            drop = (depth - len(lines)) * {"top": 0, "middle": 0.5, "bottom": 1}[table.valign]
            align = "centre" if count > 1 else "left" if column < table.labels else table.align
            for number, line in enumerate(lines):
                text, width = line.lstrip(), self.width(line.lstrip(), bold)
                x = {
                    "left": left + self.width(line, bold) - width,
                    "centre": (left + right - width) / 2,
                    "right": right - width,
                    "decimal": right - (width if bold else self.width(text.partition(".")[0] + ".00")),
                }[align]
                self.write(x, self.y + (drop + number + 1) * LEADING, text, bold)
            if table.ruled is True:
                for edge in (edges[column], edges[column + count]):
                    self.rule(edge, self.y, edge, bottom)
        if table.ruled in (True, "rows"):
            self.rule(edges[0], bottom, edges[-1], bottom)
        self.y = bottom
