"""Loading CoolProp.

On import it builds the saturation curves (superancillaries) of over a hundred fluids, which takes five sixths of its
two or three seconds. In a process of our own it is told not to, and each fluid that is used is then added again with
its curves. The states are the same either way.
"""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator
from functools import cache
from typing import Any

_WITHOUT_CURVES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
_STDOUT = 1
_only_for_us = False


def keep_to_ourselves() -> None:
    """Say that no other program in this process uses CoolProp, and so would miss the curves of other fluids."""
    global _only_for_us
    _only_for_us = True


@contextlib.contextmanager
def _without_curves() -> Iterator[None]:
    """CoolProp announces the switch, from compiled code, on the standard output."""
    os.environ[_WITHOUT_CURVES], shown = "1", os.dup(_STDOUT)
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123 - it is no path on Windows
            os.dup2(nowhere.fileno(), _STDOUT)
        yield
    finally:
        ctypes.CDLL(None).fflush(None)  # or it would wait in C's buffer, and come out at the end
        os.dup2(shown, _STDOUT)
        os.close(shown)
        del os.environ[_WITHOUT_CURVES]


@cache
def _library() -> tuple[Any, bool]:
    """With whether its fluids lack their curves."""
    # On Windows a library may keep its own copy of the environment, and would never see the switch go.
    sparing = _only_for_us and sys.platform != "win32" and sys.__stdout__ is not None
    sparing = sparing and "CoolProp" not in sys.modules and _WITHOUT_CURVES not in os.environ
    with _without_curves() if sparing else contextlib.nullcontext():
        from CoolProp import CoolProp
    return CoolProp, sparing


@cache
def library_with(fluid: str) -> Any:
    library, lacks_curves = _library()
    if lacks_curves:
        library.set_config_bool(library.OVERWRITE_FLUIDS, True)
        library.add_fluids_as_JSON("HEOS", library.get_fluid_param_string(fluid, "JSON"))
    return library
