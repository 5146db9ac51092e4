"""A hash of all that a value holds. A repr would cut an array short, and give a set in any order."""

import dataclasses
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
import xxhash


def _feed(digest: Any, value: object) -> None:
    digest.update(f"<{type(value).__name__}".encode())
    if value is None or isinstance(value, str | bytes | int | float | np.generic):
        digest.update(repr(value).encode())
    elif isinstance(value, np.ndarray) and value.dtype != object:
        digest.update(f"{value.dtype}{value.shape}".encode())
        digest.update(np.ascontiguousarray(value).data)
    elif isinstance(value, shapely.Geometry):
        digest.update(shapely.to_wkb(value))
    elif isinstance(value, set | frozenset):
        digest.update(" ".join(sorted(map(digest_of, value))).encode())
    else:
        for part in _parts(value):
            _feed(digest, part)
    digest.update(b">")


def _parts(value: object) -> list[object]:
    if isinstance(value, tuple | list):
        return list(value)
    if isinstance(value, Mapping):
        return list(value.items())
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value) if field.compare]
    # Whatever is not understood might hold something that a saved result depends on.
    raise TypeError(f"a {type(value).__name__} has no digest")


def digest_of(value: object) -> str:
    """
    >>> digest_of({"a", "b"}) == digest_of({"b", "a"}), digest_of(np.zeros(2000)) == digest_of(np.eye(1, 2000, 999)[0])
    (True, False)
    """
    digest = xxhash.xxh3_128()
    _feed(digest, value)
    return digest.hexdigest()
