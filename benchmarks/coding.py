"""The linear code beside three erasure libraries, and the memory that `place` takes.

Run `python benchmarks/coding.py` with the `benchmark` extra installed. Each library gets the same
32 MB on one core. Encoding computes the n - k parity pieces. Decoding starts without the first
n - k data pieces and ends with the whole file in one buffer, which is compared with the original.
Setting up the matrix is timed too. pyeclib cannot help copying the data pieces as it encodes.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hppda_search.arrays.constructions import build_man
from hppda_search.catalog.store.record import Record
from hppda_search.cli.common import print_table
from hppda_search.coding.layout import strip_width
from hppda_search.linear import kernel
from hppda_search.linear.interpolation import recoding
from hppda_search.linear.strips import StripMap

CODES = [(14, 11), (15, 8), (132, 119)]
MEGABYTE = 1 << 20
FILES = 4


class Coder(NamedTuple):
    """One library's two jobs, with their input prepared."""

    encode: Callable[[], Any]
    decode: Callable[[], Any]


def pieces_of(data: bytes, k: int) -> list[bytes]:
    """k equal pieces, padded to the multiple of 64 bytes that Leopard likes."""
    size = -(-len(data) // (64 * k)) * 64
    return [data[i * size : (i + 1) * size].ljust(size, b"\0") for i in range(k)]


def ours(data: bytes, n: int, k: int) -> Coder:
    """The code in the stripes that `place` and `decode` use."""
    rows = [(row,) for row in range(1, n + 1)]
    width = strip_width(n)
    parts = [data[start : start + k * width] for start in range(0, len(data), k * width)]
    parts[-1] += bytes(-len(parts[-1]) % k)
    stripes = [np.frombuffer(part, np.uint8).reshape(k, -1) for part in parts]

    def recode(known: list[Any], wanted: list[Any], source: list[Any]) -> Any:
        recoder = StripMap(8, recoding(8, known, wanted))
        result = np.empty(len(wanted) * sum(stripe.shape[1] for stripe in source), np.uint8)
        for number, stripe in enumerate(source):
            start = number * len(wanted) * width
            part = result[start : start + len(wanted) * stripe.shape[1]]
            recoder(stripe, part.reshape(len(wanted), -1))
        return result

    kept = list(map(StripMap(8, recoding(8, rows[:k], rows[n - k :])), stripes))
    return Coder(
        lambda: recode(rows[:k], rows[k:], stripes), lambda: recode(rows[n - k :], rows[:k], kept)
    )


def zfec(data: bytes, n: int, k: int) -> Coder:
    """zfec: a Vandermonde code in portable C."""
    from zfec import Decoder, Encoder

    pieces = pieces_of(data, k)
    kept = Encoder(k, n).encode(pieces)[n - k :]
    return Coder(
        lambda: Encoder(k, n).encode(pieces, list(range(k, n))),
        lambda: b"".join(Decoder(k, n).decode(list(kept), list(range(n - k, n)))),
    )


def leopard(data: bytes, n: int, k: int) -> Coder:
    """reed-solomon-leopard: an FFT code in Rust."""
    from reed_solomon_leopard import decode, encode

    pieces = pieces_of(data, k)
    parity = dict(enumerate(encode(pieces, n - k)))
    kept = dict(list(enumerate(pieces))[n - k :])

    def rebuild() -> bytes:
        found = kept | decode(k, n - k, kept, parity)
        return b"".join(found[index] for index in range(k))

    return Coder(lambda: encode(pieces, n - k), rebuild)


def isa_l(data: bytes, n: int, k: int) -> Coder:
    """pyeclib with the Cauchy code of Intel's ISA-L."""
    from pyeclib.ec_iface import ECDriver

    def driver() -> Any:
        return ECDriver(k=k, m=n - k, ec_type="isa_l_rs_cauchy")

    kept = driver().encode(data)[n - k :]
    return Coder(lambda: driver().encode(data), lambda: driver().decode(kept))


PEERS = {"zfec": zfec, "leopard": leopard, "ISA-L": isa_l}


def seconds(job: Callable[[], Any]) -> float:
    """The processor time of one run."""
    start = time.process_time()
    job()
    return time.process_time() - start


def speed(megabytes: int, repeats: int) -> None:
    """Print our speed, and how many times as long each peer takes."""
    data = np.random.default_rng(0).bytes(megabytes * MEGABYTE)
    lines = []
    for n, k in CODES:
        coders = [make(data, n, k) for make in (ours, *PEERS.values())]
        for name, coder in zip(["ours", *PEERS], coders, strict=True):
            if bytes(coder.decode())[: len(data)] != data:
                raise SystemExit(f"{name} decoded wrong bytes on [{n},{k}]")
        for action, jobs in zip(Coder._fields, zip(*coders, strict=True), strict=True):
            rounds = [[seconds(job) for job in jobs] for _ in range(repeats)]
            own, *others = map(min, zip(*rounds, strict=True))
            ratios = [f"{other / own:.1f}" for other in others]
            lines.append([f"[{n},{k}]", action, f"{megabytes / own:,.0f}", *ratios])
    print(
        f"{megabytes} MB, best of {repeats}, multiplier {kernel.fastest()}. Above 1 we are faster."
    )
    print_table(["code", "job", "MB/s", *(f"× {name}" for name in PEERS)], lines)


def peak_megabytes(megabytes: int) -> float:
    """The greatest resident size of `hppda place` on files of that total size."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "entry.json").write_text(Record(build_man(6, 4, 2)).to_text())
        generator = np.random.default_rng(0)
        for number in range(FILES):
            with (folder / f"file-{number}").open("wb") as stream:
                for _ in range(megabytes // FILES):
                    stream.write(generator.bytes(MEGABYTE))
        files = [f"file-{number}" for number in range(FILES)]
        command = [sys.executable, "-m", "hppda_search", "place", "entry.json", *files]
        with subprocess.Popen(
            [*command, "--out", "out"], cwd=folder, stdout=subprocess.PIPE
        ) as job:
            _, status, usage = os.wait4(job.pid, 0)
    if status:
        raise SystemExit("hppda place failed")
    return usage.ru_maxrss / (MEGABYTE if sys.platform == "darwin" else 1024)


def memory() -> None:
    """Print the peak memory of `place` on 100 MB and on 1 GB."""
    peak_megabytes(FILES)  # Compiling the kernel must not swell the smaller figure.
    small, large = peak_megabytes(100), peak_megabytes(1024)
    print(f"Peak memory of place: {small:.0f} MB on 100 MB of files, {large:.0f} MB on 1 GB.")
    print(f"Ratio: {large / small:.2f}\n")


def main() -> None:
    """Run both parts."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=32)
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--multiplier", choices=kernel.supported(), help="default: the fastest")
    parser.add_argument("--no-memory", action="store_true", help="skip the part that writes 6 GB")
    options = parser.parse_args()
    # Memory comes first: a child's peak is at least that of its parent when it starts.
    if not options.no_memory:
        memory()
    if options.multiplier:
        kernel.fastest = lambda: options.multiplier
    speed(options.megabytes, options.repeats)


if __name__ == "__main__":
    main()
