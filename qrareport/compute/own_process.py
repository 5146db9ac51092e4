"""What may be done for speed in a process of our own, and not in a program that calls the library."""

import gc
import os

from qrareport.physics.materials import coolprop_library

OBJECTS_BETWEEN_COLLECTIONS = 200_000  # Python's own 700 suits small programs


def take_over_process() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its others would only be started and then held idle
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    coolprop_library.keep_to_ourselves()
