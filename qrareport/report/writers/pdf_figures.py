"""Printing each figure apart from the text, so that it can be saved and need not be printed again.

The page is printed with a stand-in for each figure: a drawing of the same size that holds a picture of a few pixels.
A PDF draws a picture and a form (ISO 32000-1, 8.10) by the same instruction, so the one can then be put for the other.
"""

import base64
import hashlib
import io
import re
from collections.abc import Callable, Mapping
from typing import Any

import pypdf
from PIL import Image
from pypdf.generic import ArrayObject, FloatObject, NameObject

_DRAWING = "data:image/svg+xml;base64,"
_SIZE = re.compile(rb'<svg [^>]*width="([\d.]+)pt" height="([\d.]+)pt"')
_HEAD = 1000  # characters of an address, within which the drawing states its size
_PIXELS = 6  # whose colours tell which figure a stand-in is for
_STAND_IN = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="{0}pt" height="{1}pt" viewBox="0 0 {2} 1" '
    'preserveAspectRatio="none"><image width="{2}" height="1" href="data:image/png;base64,{3}"/></svg>'
)
_ALONE = (
    "<style>@page {{ size: {0}pt {1}pt; margin: 0 }} img {{ position: absolute; left: 0; top: 0 }}</style>"
    '<img src="{2}">'
)


def put_stand_ins(root: Any) -> dict[bytes, str]:
    """Changes the page in place. Returns, by the pixels of its stand-in, each figure on a page of its own."""
    pages = {}
    for image in root.xpath(f"//img[@data-figure][starts-with(@src, '{_DRAWING}')]"):
        address = image.get("src")
        if size := _SIZE.search(base64.b64decode(address[len(_DRAWING) :][:_HEAD])):
            width, height = size[1].decode(), size[2].decode()
            pixels, png = hashlib.sha256(address.encode()).digest()[: 3 * _PIXELS], io.BytesIO()
            Image.frombytes("RGB", (_PIXELS, 1), pixels).save(png, "png")
            stand_in = _STAND_IN.format(width, height, _PIXELS, base64.b64encode(png.getvalue()).decode())
            image.set("src", _DRAWING + base64.b64encode(stand_in.encode()).decode())
            pages[pixels] = _ALONE.format(width, height, address)
    return pages


def _as_form(page: Any) -> Any:
    """In a square of unit size, as a picture is."""
    form, box = page["/Contents"], page.mediabox
    matrix = ArrayObject(map(FloatObject, (1.0 / box.width, 0.0, 0.0, 1.0 / box.height, 0.0, 0.0)))
    entries = {
        "/Type": NameObject("/XObject"),
        "/Subtype": NameObject("/Form"),
        "/BBox": ArrayObject(box),
        "/Matrix": matrix,
        "/Resources": page.raw_get("/Resources"),
    }
    form.update({NameObject(key): value for key, value in entries.items()})
    return form


def with_figures(pdf: bytes, pages: Mapping[bytes, str], printed: Callable[[str], bytes]) -> bytes:
    """`printed` makes the PDF of a figure's page."""
    text = pypdf.PdfReader(io.BytesIO(pdf))
    writer, readers, seen = pypdf.PdfWriter(clone_from=text), [], set()
    writer.pdf_header = text.pdf_header
    owners: list[Any] = list(writer.pages)
    while owners:
        drawn = owners.pop()["/Resources"].get("/XObject", {})
        drawn = drawn.get_object() if drawn else drawn
        if id(drawn) in seen:
            continue
        seen.add(id(drawn))
        for name in list(drawn):
            each = drawn[name]
            if "/Resources" in each:
                owners.append(each)
            elif (each.get("/Width"), each.get("/Height")) == (_PIXELS, 1) and each.get_data() in pages:
                # The writer tells its sources apart by their addresses in memory, so each must be kept.
                readers.append(pypdf.PdfReader(io.BytesIO(printed(pages[each.get_data()]))))
                drawn[name] = _as_form(readers[-1].pages[0]).clone(writer).indirect_reference
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()
