"""Garbage collection in a process that is all ours: the command, or a worker."""

import gc

_OBJECTS_PER_COLLECTION = 100_000


def collect_rarely() -> None:
    """At Python's threshold of 700, imports set off hundreds of collections that find nothing."""
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
