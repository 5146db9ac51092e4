"""The report's HTML as a Word file, with Word's own styles, tables, captions and fields."""

import base64
import io
import json
from collections.abc import Mapping
from typing import Any

import docx
from docx.enum.section import WD_ORIENT, WD_SECTION
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.image.image import Image
from docx.shared import Mm, Pt, RGBColor
from lxml import html

from qrareport.report.gallery import Gallery
from qrareport.report.writers.docx_tables import TEXT_STYLE, add_table, add_table_style, too_wide
from qrareport.report.writers.docx_text import TextWriter, add, add_field, add_field_mark
from qrareport.study.files.images import as_shown, picture

_PAGES = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
_MARGIN = 19.0  # mm
_LOGO_HEIGHT = 20.0  # mm
_HEADER_DISTANCE = 9.0  # mm
_CAPTION_ROOM = 20.0  # mm below a figure, for four lines
_HEADING_ROOM = 22.0  # mm above a figure, for a heading that must stay with it
_HANGING_INDENT = 8.0  # mm
_PARAGRAPHS = {
    "h1": "Heading 1",
    "h2": "Heading 2",
    "h3": "Heading 3",
    "p": "Normal",
    "dt": "Heading 3",
    "dd": "Normal",
    "pre": "Normal",
}
_CLASS_STYLES = {
    "title": "Title",
    "subtitle": "Subtitle",
    "note": "Table Note",
    "front": "TOC Heading",
    "reference": "Bibliography",
}


class _Writer:
    def __init__(self, gallery: Gallery, about: Mapping[str, str]) -> None:
        self.file: Any = docx.Document()
        self.gallery = gallery
        self.about = about
        self.landscape = False
        self.text = TextWriter()
        self.style_ids = dict[str, str]()
        self.last_style = ""
        self.file.core_properties.title = about["title"][:250]
        self.file.core_properties.author = about["consultant"][:250]
        self.file.core_properties.comments = ""
        self._styles()
        self._page(self.file.sections[0])

    def _styles(self) -> None:
        styles = self.file.styles
        colour = RGBColor.from_string(self.about["colour"][1:].upper())
        for name in (TEXT_STYLE, "Table Note", "Bibliography", "toc 1", "toc 2"):
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        sizes = {
            "Normal": 10, TEXT_STYLE: 8, "Table Note": 8, "Caption": 9, "Header": 8, "Footer": 8, "Title": 28,
            "Subtitle": 14, "Heading 1": 16, "Heading 2": 12, "Heading 3": 10,
        }  # fmt: skip
        for name, size in sizes.items():
            styles[name].font.name = "Calibri"
            styles[name].font.size = Pt(size)
            if name.startswith(("Heading", "Title", "Caption", "Subtitle")):
                styles[name].font.color.rgb = colour
        for name, space in (("Normal", 6), (TEXT_STYLE, 1), ("toc 1", 1), ("toc 2", 0)):
            styles[name].paragraph_format.space_after = Pt(space)
            styles[name].paragraph_format.line_spacing = 1.0
        styles["Caption"].paragraph_format.space_before = Pt(8)
        styles["toc 2"].paragraph_format.left_indent = Mm(6)
        styles["Title"].paragraph_format.space_before = Pt(12)
        styles["Subtitle"].font.italic = False
        styles["Caption"].paragraph_format.keep_together = True
        styles["Bibliography"].paragraph_format.left_indent = Mm(_HANGING_INDENT)
        styles["Bibliography"].paragraph_format.first_line_indent = Mm(-_HANGING_INDENT)
        styles["Bibliography"].paragraph_format.space_after = Pt(3)
        add_table_style(styles)

    @property
    def width(self) -> float:
        short, long = _PAGES[self.about["page_size"]]
        return (long if self.landscape else short) - 2 * _MARGIN

    @property
    def height(self) -> float:
        short, long = _PAGES[self.about["page_size"]]
        return (short if self.landscape else long) - 2 * _MARGIN

    def _page(self, section: Any) -> None:
        short, long = map(Mm, _PAGES[self.about["page_size"]])
        section.orientation = WD_ORIENT.LANDSCAPE if self.landscape else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = (long, short) if self.landscape else (short, long)
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(_MARGIN)
        section.header_distance = section.footer_distance = Mm(_HEADER_DISTANCE)

    def _turn_page(self) -> None:
        self.landscape = not self.landscape
        self._page(self.file.add_section(WD_SECTION.NEW_PAGE))

    def running(self, root: Any) -> None:
        section = self.file.sections[0]
        for part, name in ((section.header, "running-title"), (section.footer, "running-hash")):
            paragraph = part.paragraphs[0]
            paragraph.text = " ".join("".join(item.text_content() for item in root.find_class(name)).split())
        paragraph.add_run("  ·  ")
        add_field(paragraph._p, "PAGE", "1")

    def _add_paragraph(self, style: str) -> Any:
        """python-docx would search all the styles for each paragraph."""
        if style not in self.style_ids:
            self.style_ids[style] = self.file.styles[style].style_id
        paragraph = self.file.add_paragraph()
        paragraph._p.style = self.style_ids[style]
        self.last_style = style
        return paragraph

    def paragraph(self, element: Any, style: str) -> Any:
        paragraph = self._add_paragraph(
            next((_CLASS_STYLES[name] for name in element.classes if name in _CLASS_STYLES), style)
        )
        self.text.write(paragraph._p, element, target=element.get("id") or element.getparent().get("id") or "")
        return paragraph

    def block(self, element: Any) -> None:
        if element.tag == "section" and ("landscape" in element.classes) != self.landscape:
            self._turn_page()
        if element.tag == "header" and "cover" in element.classes:
            self.file.add_paragraph().paragraph_format.space_after = Mm(50)
        if element.tag in _PARAGRAPHS:
            paragraph = self.paragraph(element, _PARAGRAPHS[element.tag])
            if element.getprevious() is None and "own-page" in element.getparent().classes:
                paragraph.paragraph_format.page_break_before = True
        elif element.get("id") == "contents":
            self.contents(element)
        elif element.tag == "ul":
            for item in element.findall("li"):
                self.paragraph(item, "List Bullet")
        elif element.tag == "ol":
            self.numbered_list(element)
        elif element.tag == "table":
            self.table(element)
        elif element.tag == "img":
            self.image(element)
        elif element.tag == "figcaption":
            self.paragraph(element, "Caption")
        elif (
            isinstance(element.tag, str) and element.tag not in {"script", "style"} and "running" not in element.classes
        ):
            for child in element:
                self.block(child)

    def numbered_list(self, element: Any) -> None:
        """Each list has a numbering of its own, or Word would count on from the list before."""
        numberings = self.file.part.numbering_part.element
        of_style = numberings.num_having_numId(self.file.styles["List Number"].element.pPr.numPr.numId.val)
        numbering = numberings.add_num(of_style.abstractNumId.val)
        numbering.add_lvlOverride(0).add_startOverride(int(element.get("start", 1)))
        for item in element.findall("li"):
            properties = self.paragraph(item, "List Number")._p.pPr.get_or_add_numPr()
            properties.get_or_add_ilvl().val = 0
            properties.get_or_add_numId().val = numbering.numId

    def contents(self, element: Any) -> None:
        """Word fills in the page numbers when it opens the file."""
        for item in element:
            paragraph = self._add_paragraph("toc 1" if "h1" in item.classes else "toc 2")
            paragraph.paragraph_format.tab_stops.add_tab_stop(Mm(self.width), WD_TAB_ALIGNMENT.RIGHT)
            if item is element[0]:
                add_field_mark(paragraph._p, "begin", 'TOC \\o "1-2" \\h')
            paragraph.add_run(item.text_content() + "\t")
            add_field(paragraph._p, f"PAGEREF {self.text.bookmark(item[0].get('href')[1:])} \\h", "")
            if item is element[-1]:
                add_field_mark(paragraph._p, "end")
        add(self.file.settings.element, "updateFields", val="true")

    def image(self, element: Any) -> None:
        if name := element.get("data-figure"):
            content, inches = self.gallery.png(*json.loads(name))
            png = Image.from_blob(content)
            room = self.height - _CAPTION_ROOM - (_HEADING_ROOM if self.last_style.startswith("Heading") else 0.0)
            size = {"width": Mm(min(25.4 * inches, self.width, room * png.px_width / png.px_height))}
        elif element.get("src", "").startswith(("data:image/png", "data:image/jpeg")):
            content = as_shown(base64.b64decode(element.get("src").partition(",")[2]))
            # Both sides are given, since a browser goes by the pixels and ignores the resolution that a file states.
            across, down = picture(content).size
            height = min(_LOGO_HEIGHT, self.width * down / across)
            size = {"width": Mm(height * across / down), "height": Mm(height)}
        else:
            return
        paragraph = self._add_paragraph("Normal")
        paragraph.add_run().add_picture(io.BytesIO(content), **size)._inline.docPr.set("descr", element.get("alt", ""))
        paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER if name else None
        paragraph.paragraph_format.keep_with_next = True
        if name:
            paragraph.paragraph_format.space_after = Pt(0)

    def table(self, element: Any) -> None:
        """One that is too wide for an upright page gets landscape pages of its own."""
        turned = not self.landscape and too_wide(element, self.width)
        if turned:
            self._turn_page()
        for caption in element.findall("caption"):
            self.paragraph(caption, "Caption").paragraph_format.keep_with_next = True
        add_table(self.file, element, self.width, self.text)
        self._add_paragraph(TEXT_STYLE)
        if turned:
            self._turn_page()


def word_file(page: str, gallery: Gallery, about: Mapping[str, str]) -> bytes:
    root = html.document_fromstring(page, parser=html.HTMLParser(huge_tree=True))
    writer = _Writer(gallery, about)
    content = io.BytesIO()
    writer.running(root)
    writer.block(root.body)
    writer.file.save(content)
    return content.getvalue()
