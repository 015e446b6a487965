"""How many workers this process may keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

from designs.support.errors import InputError


def worker_count(workers: int | None) -> int:
    """`workers`, or by default the cores that this process may use, within its CPU quota."""
    if workers is None:
        usable = getattr(os, "sched_getaffinity", None)
        cores = len(usable(0)) if usable else os.cpu_count() or 1
        return min(cores, cpu_quota() or cores)
    if workers < 1:
        raise InputError(f"`workers=` must be 1 or more, not {workers}")
    return workers


@cache
def cpu_quota(root: Path = Path("/")) -> int | None:
    """The cores' worth of time that Linux control groups allow, rounded up, or None.

    A container sees every core of its host, however little of their time it is given.
    """
    quotas = []
    for folder in _control_groups(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # Versions 2 and 1.
            with suppress(OSError, ValueError):  # The file is missing, or its quota is "max".
                text = " ".join((folder / name).read_text() for name in names)
                quota, period = map(int, text.split())
                if quota > 0 and period > 0:
                    quotas.append(math.ceil(quota / period))
    return min(quotas, default=None)


def _control_groups(root: Path) -> Iterator[Path]:
    """The folders of this process's groups and of those above them, whose quotas bind it too."""
    mount = root / "sys/fs/cgroup"
    yield from (mount, mount / "cpu")
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(name.lstrip("/"))
                yield from (mount / controllers / part for part in (group, *group.parents))
