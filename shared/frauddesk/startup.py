"""Spares a process the garbage collector's fruitless walks over its libraries and its history."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # Python's own few hundred would mean several collections for each event.


def collect_less_often() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


@contextmanager
def starting_up() -> Iterator[None]:
    """What is made inside the block lives as long as the process, so it is never examined."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        collect_less_often()
        gc.enable()
