"""Keeping the dear parts of a report, such as its figures, from one build to the next."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from qrareport.compute.store import Store, key_of
from qrareport.study.model import Study

_LIBRARIES = ("matplotlib", "pillow", "fonttools", "pandas", "chemicals", "weasyprint")


@cache
def _whole_program() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted([*package.rglob("*.py"), *package.glob("data/**/*.csv")]):
        digest.update(path.read_bytes())
    return " ".join([digest.hexdigest(), *map(metadata.version, _LIBRARIES)])


def without_prose(study: Study) -> str:
    """The study's hash, but for the author's paragraphs, assumptions and revisions, which no figure shows."""
    prose = {row.file for row in study.text}
    attachments = {name: content for name, content in study.attachments.items() if name not in prose}
    return replace(study, text=(), assumptions=(), revisions=(), attachments=attachments).fingerprint


def saved_key(group: str, *inputs: object) -> str:
    """The reprs of the inputs must hold all that the value depends on, besides the program."""
    return f"{group}-{key_of(_whole_program(), *inputs)}"


def remembered(store: Store, make: Callable[[], Any], group: str, *inputs: object) -> Any:
    return store.remembered(saved_key(group, *inputs), make)
