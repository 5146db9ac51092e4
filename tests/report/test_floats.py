"""However the figures float, nothing is lost, and text and figures each keep their order."""

import random

import lxml.html
import pytest

from qrareport.compute.store import Store
from qrareport.report.writers.floats import float_figures


def block(draw, name):
    rows = "".join(
        f"<tr h='{draw.choice((18, 18, 90))}'><td>t{name}r{n} </td></tr>" for n in range(draw.randint(1, 70))
    )
    return draw.choice(
        [
            f"<p h='{draw.randint(20, 1200)}'>t{name} </p>",
            f"<h2 h='40'>t{name} </h2>",
            f"<figure h='{draw.randint(100, 900)}'>f{name} </figure>",
            f"<div class='listing'><table><thead><tr h='30'></tr></thead><tbody>{rows}</tbody></table></div>",
        ]
    )


def tops(root):
    found, top = {}, 0
    for element in root.iter():
        found[element.get("id")] = top
        top += int(element.get("h", 0))
    return found


@pytest.mark.parametrize("seed", range(40))
def test_nothing_is_lost_or_reordered(seed):
    draw = random.Random(seed)
    sections = "".join(
        f"<section class='{draw.choice(('', 'own-page'))}'><h1 h='50'>t{chapter} </h1>"
        + "".join(block(draw, f"{chapter}b{number}") for number in range(draw.randint(0, 12)))
        + "</section>"
        for chapter in range(6)
    )
    root = lxml.html.document_fromstring(f"<html><head></head><body><main>{sections}</main></body></html>")
    before = root.text_content().split()
    float_figures(root, "A4", tops, Store(), "")
    after = root.text_content().split()
    for kind in "tf":
        assert [word for word in after if word[0] == kind] == [word for word in before if word[0] == kind]
    assert all(after.index(word) >= place for place, word in enumerate(before) if word[0] == "f")
