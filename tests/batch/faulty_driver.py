"""`hppda ARGUMENTS...` with a fault: `python faulty_driver.py FAULT NUMBER ARGUMENTS...`.

FAULT is `disk`, for files that cannot grow past NUMBER bytes, or the name of a step before whose
NUMBER-th call the process gets SIGKILL.
"""

import itertools
import os
import resource
import signal
import sys


def main(fault, number, arguments):
    from hppda_search.arrays.constructions import build_man
    from hppda_search.arrays.verify import verify
    from hppda_search.cli.main import run
    from hppda_search.jobs.journal import Journal
    from hppda_search.runtime import files

    signal.signal(signal.SIGINT, signal.default_int_handler)  # Background jobs start without it.
    if fault == "disk":
        verify(build_man(4, 3, 1))  # So that the limit does not hit numba's cache.
        sys.dont_write_bytecode = True
        os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
        resource.setrlimit(resource.RLIMIT_FSIZE, (number, number))
    elif fault != "none":
        owner = Journal if hasattr(Journal, fault) else files
        step, calls = getattr(owner, fault), itertools.count(1)

        def fatal(*values):
            if next(calls) == number:
                os.kill(os.getpid(), signal.SIGKILL)
            return step(*values)

        setattr(owner, fault, fatal)
    return run(arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2]), sys.argv[3:]))
