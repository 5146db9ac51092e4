"""Saved results, keyed by their inputs and by the program that computed them."""

import contextlib
import hashlib
import json
import os
from collections.abc import Callable
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import xxhash

MOST_IN_MEMORY = 300_000_000  # bytes, besides the consequences
_SUFFIX = ".case"
_CHECKSUM_BYTES = 16
_PRESENTATION = ("commands", "report", "review")  # folders whose code shows results, and changes none
_NUMERICAL_LIBRARIES = ("numpy", "numba", "scipy", "CoolProp", "shapely", "contourpy")


@cache
def program_digest() -> str:
    """Of all the code and data that a result can depend on."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    for path in sorted([*package.glob("*/**/*.py"), *package.glob("data/*.csv")]):
        if path.relative_to(package).parts[0] not in _PRESENTATION:
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@cache
def _program() -> str:
    return " ".join([program_digest(), *map(metadata.version, _NUMERICAL_LIBRARIES)])


def key_of(*inputs: object) -> str:
    """The name under which the result of these inputs is saved. Their repr must state all that they hold."""
    return hashlib.sha256((_program() + repr(inputs)).encode()).hexdigest()[:40]


def _checksum(key: str, content: bytes) -> bytes:
    # The key counts too, so that a file under another's name is not taken.
    digest = xxhash.xxh3_128(key.encode())
    digest.update(content)
    return digest.digest()


def is_saved_result(path: Path) -> bool:
    return path.suffix in {_SUFFIX, ".partial"}


class Store:
    """In a folder if one is given, so that an interrupted run resumes; otherwise in memory."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self.computed = 0  # cases
        self.summed = 0  # scenarios, or pieces of a route
        self._kept_bytes = 0
        self._memory: dict[str, bytes] = {}
        self._used: set[str] = set()

    def get(self, key: str) -> bytes | None:
        self._used.add(key)
        if key in self._memory or self.folder is None:
            return self._memory.get(key)
        try:
            with open(self._file(key), "rb", buffering=0) as file:
                checksum, content = file.read(_CHECKSUM_BYTES), file.read()
        except OSError:
            return None
        return content if checksum == _checksum(key, content) else None

    def _file(self, key: str) -> str:
        """As a text, since making a Path takes as long as reading a small file."""
        return f"{self.folder}{os.sep}{key}{_SUFFIX}"

    def has(self, key: str) -> bool:
        """Without reading it, so `get` may still find it damaged."""
        return key in self._memory or (self.folder is not None and os.path.isfile(self._file(key)))

    def _write(self, key: str, content: bytes) -> bool:
        self._used.add(key)
        if self.folder is None:
            return False
        partial = f"{self._file(key)}.{os.getpid()}.partial"
        try:
            if not os.path.isdir(self.folder):
                self.folder.mkdir(parents=True, exist_ok=True)
            with open(partial, "wb") as file:
                file.writelines((_checksum(key, content), content))
            os.replace(partial, self._file(key))
        except OSError:  # saving is only for speed
            return False
        return True

    def put(self, key: str, content: bytes) -> None:
        """The consequences of a case, which the run needs again."""
        self.computed += 1
        if not self._write(key, content):
            self._memory[key] = content

    def keep(self, key: str, content: bytes) -> None:
        """Anything else, which may be let go if there is no room."""
        if not self._write(key, content) and self._kept_bytes + len(content) <= MOST_IN_MEMORY:
            self._kept_bytes += len(content)
            self._memory[key] = content

    def remembered(self, key: str, make: Callable[[], Any]) -> Any:
        """A value that JSON can hold. A new one goes through JSON too, so that it is just like a saved one."""
        if (content := self.get(key)) is None:
            self.keep(key, content := json.dumps(make()).encode())
        return json.loads(content)

    def prune(self) -> None:
        """Remove what this run did not use. A key may start with a group and a dash, and a group that the run had no
        need of is left: a build without the PDF then spares what the last PDF was made of."""
        if self.folder is None or not self.folder.is_dir():
            return
        groups = {"", *(key.rpartition("-")[0] for key in self._used)}
        for name in os.listdir(self.folder):
            unused = name.endswith(_SUFFIX) and name.removesuffix(_SUFFIX) not in self._used
            if name.endswith(".partial") or (unused and name.rpartition("-")[0] in groups):
                with contextlib.suppress(OSError):
                    (self.folder / name).unlink()
