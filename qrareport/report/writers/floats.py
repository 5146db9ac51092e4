"""Letting text fill a page on which the next figure does not fit. Neither printer can float a figure by itself.

The height of every block is measured on one endless page. The pages are then filled on paper, and each figure is
moved to the first place after its own where it fits. A wrong estimate costs some white space and nothing else.
"""

import json
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from lxml import html
from lxml.html import builder

from qrareport.compute.store import Store, key_of
from qrareport.report.saved import saved_key

PIXELS_IN_A_MM = 96.0 / 25.4
_PAGES = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}  # mm
_MARGINS = 41.0  # mm, above and below together
# All ours, in pixels.
SLACK = 22.0  # for the error of the estimate
TOLERATED_GAP = 130.0
GAP_BEFORE_HEADING = 290.0
LEAST_START = 75.0  # of a table or a paragraph at the foot of a page
_NEW_PAGE = "break-before:page;margin-top:0"
_ENDLESS = "@page {{ size: {}mm 1000000mm; }} * {{ break-before: auto !important; break-after: auto !important; }}"

Measure = Callable[[Any], Mapping[str, float]]  # from a page, the top of each element by its id


@dataclass(eq=False)
class _Block:
    element: Any
    height: float
    rows: list[float] = field(default_factory=list)  # of a table that may be divided, how far down each one starts
    head: float = 0.0  # of the header that it repeats

    @property
    def is_heading(self) -> bool:
        return self.element.tag in {"h1", "h2", "h3"}

    @property
    def starts_page(self) -> bool:
        return self.element.getprevious() is None and "own-page" in self.element.getparent().classes

    @property
    def least(self) -> float:
        """What must be on the page on which it starts."""
        is_whole = not self.rows and self.element.tag not in {"p", "ul", "ol"}
        return self.height if is_whole else min(self.height, self.rows[:3][-1] if self.rows else LEAST_START)


def _sections(root: Any) -> list[Any]:
    """Up to the last that has a figure."""
    found = root.xpath(
        "//main/section[not(contains(@class, 'landscape'))][figure or following-sibling::section/figure]"
    )
    return [section for section in found if _elements(section)]


def _elements(section: Any) -> list[Any]:
    return [child for child in section if isinstance(child.tag, str)]


def _long_rows(element: Any) -> list[Any]:
    return element.xpath("self::div[@class='listing']/table/tbody/tr") or []


def _to_measure(section: Any, following: Any, name: str) -> list[Any]:
    """A copy of a section with ids to measure by, and the start of the next, where its last block ends."""
    copy, after = deepcopy(section), builder.E("section", builder.DIV("end"))
    if following is not None:
        after = builder.E("section", dict(following.attrib), deepcopy(_elements(following)[0]))
    for image in (*copy.xpath(".//figure/img[@data-height]"), *after.xpath(".//figure/img[@data-height]")):
        image.getparent().replace(image, builder.DIV(style=f"height:{image.get('data-height')};margin-bottom:0.2em"))
    for number, element in enumerate((*_elements(copy), after[0])):
        element.set("id", f"{name}-{number}")
        for place, row in enumerate(_long_rows(element)):
            row.set("id", f"{name}-{number}-{place}")
        for header in element.xpath("table/thead/tr"):
            header.set("id", f"{name}-{number}-head")
    return [copy, after]


def _sizes(section: Any, name: str, tops: Mapping[str, float]) -> list[list[Any]]:
    """Of each block, as a _Block holds them. Rounded, since they must not depend on what was measured with them."""
    sizes = []
    for number, element in enumerate(_elements(section)):
        top, block = tops[f"{name}-{number}"], f"{name}-{number}"
        rows = [round(tops[f"{block}-{place}"] - top, 3) for place in range(len(_long_rows(element)))]
        head = round(tops[f"{block}-0"] - tops[f"{block}-head"], 3) if rows else 0.0
        sizes.append([round(tops[f"{name}-{number + 1}"] - top, 3), rows, head])
    return sizes


def _measured(root: Any, width: float, measure: Measure, store: Store, typesetter: str) -> list[_Block] | None:
    """None if an author's own styles break the page all the same. Sections that were measured before are not again."""
    sections, main = _sections(root), builder.E("main", dict(root.find(".//main").attrib))
    head = builder.HEAD(*map(deepcopy, root.xpath("//style")), builder.STYLE(_ENDLESS.format(width)))
    page = builder.HTML(dict(root.attrib), head, builder.BODY(dict(root.body.attrib), main))
    frame, keys, sizes = key_of(typesetter, html.tostring(page)), [], {}
    for number, (section, following) in enumerate(zip(sections, [*sections[1:], None], strict=True)):
        copies = _to_measure(section, following, f"block{number}")
        keys.append(saved_key("heights", frame, *map(html.tostring, copies)))
        if saved := store.get(keys[-1]):
            sizes[number] = json.loads(saved)
        else:
            main.extend(copies)
    tops = measure(page) if len(main) else {}
    if any(name not in tops for name in main.xpath(".//@id[starts-with(., 'block')]")):
        return None
    for number, section in enumerate(sections):
        if number not in sizes:
            sizes[number] = _sizes(section, f"block{number}", tops)
            store.keep(keys[number], json.dumps(sizes[number]).encode())
    return [
        _Block(element, *size)
        for number, section in enumerate(sections)
        for element, size in zip(_elements(section), sizes[number], strict=True)
    ]


def _divided(block: _Block, row: int) -> _Block:
    """The table keeps the rows before this one, and a copy without its caption gets the rest."""
    rest = deepcopy(block.element)
    for element in (*_long_rows(block.element)[row:], *block.element.findall("p"), *_long_rows(rest)[:row]):
        element.getparent().remove(element)
    for caption in rest.xpath("table/caption"):
        caption.getparent().remove(caption)
    rest.find("table").attrib.pop("id", None)
    block.element.addnext(rest)
    cut = block.rows[row] - block.head
    return _Block(rest, block.height - cut, [top - cut for top in block.rows[row:]], block.head)


class _Pages:
    """What is to start a page is made to, so that errors of the estimate do not add up."""

    def __init__(self, height: float) -> None:
        self.height = self.room = height
        self.waiting: list[_Block] = []

    def _start_with(self, figure: _Block) -> None:
        figure.element.set("style", _NEW_PAGE)
        self.room = self.height - figure.height

    def turn(self, before: Any) -> None:
        """Start a page with the figures that wait."""
        self._start_with(self.waiting[0])
        before.addprevious(self.waiting.pop(0).element)
        while self.waiting and self.waiting[0].height + SLACK <= self.room:
            self.room -= self.waiting[0].height
            before.addprevious(self.waiting.pop(0).element)

    def flush(self, after: Any) -> None:
        for figure in reversed(self.waiting):
            after.addnext(figure.element)
        self.waiting, self.room = [], self.height

    def add_figure(self, block: _Block) -> None:
        if not self.waiting and block.height + SLACK <= self.room:
            self.room -= block.height
        elif not self.waiting and self.room < TOLERATED_GAP:
            self._start_with(block)
        else:
            self.waiting.append(block)

    def _should_turn(self, lead: list[_Block]) -> bool:
        """Rather than let a figure drift past a heading."""
        return self.room < TOLERATED_GAP or (bool(lead) and self.room < GAP_BEFORE_HEADING)

    def add(self, block: _Block, lead: list[_Block]) -> Any:
        """`lead` holds the headings that must stay with it. Returns the element in which it ends."""
        above, first = sum(each.height for each in lead), (*lead, block)[0].element
        is_figure = block.element.tag == "figure"  # which must not pass those that wait
        while self.waiting and (is_figure or self._should_turn(lead) or above + block.height + SLACK > self.room):
            row = sum(above + top + SLACK < self.room for top in block.rows[:-1]) - 1
            if not self._should_turn(lead) and row >= 3:
                block, above, lead = _divided(block, row), 0.0, []
                first = block.element
            elif self.room > GAP_BEFORE_HEADING and block.least < block.height and not block.rows:
                break  # a long list runs on, and the figures wait for its end
            self.turn(first)
        if above + block.least + SLACK > self.room and self.room < self.height:
            first.set("style", _NEW_PAGE)
            self.room = self.height
        self.room -= above
        self._run_on(block)
        return block.element

    def _run_on(self, block: _Block) -> None:
        """Where a printer breaks a table or a text is less sure, so more is taken to reach the next page."""
        edges = [0.0, *block.rows[2:-1], block.height]
        for top, bottom in pairwise(edges):
            if block.rows and bottom - top > self.room:
                self.room = self.height - block.head - SLACK
            self.room -= bottom - top
        while self.room < 0.0:
            self.room += self.height - SLACK


def float_figures(root: Any, page_size: str, measure: Measure, store: Store, typesetter: str) -> None:
    """Changes the page in place."""
    width, height = _PAGES[page_size]
    if not (blocks := _sections(root) and _measured(root, width, measure, store, typesetter)):
        return
    pages = _Pages((height - _MARGINS) * PIXELS_IN_A_MM)
    lead: list[_Block] = []
    last = blocks[0].element
    for block in blocks:
        if block.starts_page:
            pages.flush(last)
        if block.is_heading:
            lead.append(block)
        elif block.element.tag == "figure" and not lead:
            pages.add_figure(block)
            last = last if block in pages.waiting else block.element
        else:
            lead, last = [], pages.add(block, lead)
    pages.flush(last)
