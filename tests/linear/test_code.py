"""The fields, the kernel and the code, against galois and against their definitions."""

import os
import subprocess
import sys
from itertools import combinations, combinations_with_replacement
from math import comb

import galois
import llvmlite.binding as llvm
import numpy as np
import pytest
from llvmlite import ir

from hppda_search.linear import kernel
from hppda_search.linear.field import POLYNOMIALS, byte_products, field
from hppda_search.linear.interpolation import interpolation, recoding
from hppda_search.linear.simd import BYTE, MULTIPLIERS
from hppda_search.linear.strips import StripMap


def times(a, b, bits):
    """Schoolbook multiplication in the fields of the stored format."""
    a, b = np.broadcast_arrays(np.int64(a), np.int64(b))
    product = np.zeros_like(a)
    for bit in range(bits):
        product ^= a * (b >> bit & 1)
        a = (a << 1) ^ (a >> (bits - 1)) * {8: 0x11D, 16: 0x1002D}[bits]
    return product


def product(matrix, columns, bits):
    return np.bitwise_xor.reduce(times(matrix[:, :, None], columns[None], bits), axis=1)


def recoder(bits, known, wanted):
    return StripMap(bits, recoding(bits, known, wanted))


def singles(labels):
    return [(int(label),) for label in labels]


@pytest.mark.parametrize("bits", [8, 16])
def test_the_tables_are_those_of_the_conway_polynomial(bits):
    assert POLYNOMIALS[bits] == int(galois.conway_poly(2, bits))
    power = field(bits).power
    assert np.array_equal(np.roll(power, -1), times(power, 2, bits))
    assert np.array_equal(power[field(bits).log[1:]], np.arange(1, 2**bits))


def test_byte_products():
    assert np.array_equal(byte_products(), times(*np.indices((256, 256)), 8))


@pytest.mark.parametrize("multiplier", kernel.supported())
def test_each_multiplier_gives_the_product_and_touches_nothing_else(multiplier):
    generator = np.random.default_rng(0)
    for rows, inner, width in [(1, 1, 1), (2, 3, 31), (7, 5, 257), (4, 2, 512), (9, 256, 300)]:
        matrix = generator.permuted(np.arange(rows * inner) + 5).astype(np.uint8)
        matrix = matrix.reshape(rows, inner)
        source = generator.integers(0, 256, (inner, width), np.uint8)
        target = np.full((rows + 2, width), 7, np.uint8)
        places = generator.permutation(rows) + 1
        kernel.multiply(matrix, source, target, places, multiplier)
        assert np.array_equal(target[places], product(matrix, source, 8))
        assert (target[[0, -1]] == 7).all()


def test_a_processor_with_no_extensions_uses_the_portable_multiplier():
    script = (
        "from hppda_search.linear import kernel;"
        "from hppda_search import reed_muller_scheme, simulate;"
        "print(kernel.fastest(), simulate(reed_muller_scheme(5, 3, 2)).failures)"
    )
    environment = {**os.environ, "NUMBA_CPU_NAME": "generic"}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output.split() in (["portable", "()"], ["neon", "()"])


def test_the_arm_multiplier_compiles_to_a_lookup_in_the_table():
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        machine = llvm.Target.from_triple("aarch64-linux-gnu").create_target_machine()
    except RuntimeError:
        pytest.skip("this LLVM cannot compile for ARM")
    way, module = MULTIPLIERS["neon"], ir.Module()
    function = ir.Function(
        module, ir.FunctionType(way.vector, [way.vector, BYTE.as_pointer()]), "f"
    )
    builder = ir.IRBuilder(function.append_basic_block())
    nibbles, table = function.args
    builder.ret(way.term(builder, nibbles, way.constant(builder, table)[0]))
    assembly = machine.emit_assembly(llvm.parse_assembly(str(module)))
    assert "tblv0.16b,{v1.16b},v0.16b" in "".join(assembly.split())


def test_the_kernel_refuses_arrays_that_it_would_misread():
    square, rows = np.zeros((2, 2), np.uint8), np.arange(2)
    with pytest.raises(ValueError, match="contiguous"):
        kernel.multiply(square.T, square, square.copy(), rows)
    with pytest.raises(ValueError, match="cannot multiply"):
        kernel.multiply(square, square[:1], square.copy(), rows)


def test_the_mds_code_is_the_systematic_reed_solomon_code():
    small = galois.GF(2**8)
    vandermonde = small(np.arange(14))[:, None] ** np.arange(11)
    matrix = interpolation(field(8), singles(range(1, 12)), singles(range(1, 15)))
    assert np.array_equal(matrix[:11], np.eye(11))
    assert np.array_equal(product(matrix, np.array(vandermonde[:11]), 8), vandermonde)


def test_any_dimension_many_rows_give_the_file():
    data = np.random.default_rng(0).integers(0, 256, (4, 10), np.uint8)
    coded = recoder(8, singles(range(1, 5)), singles(range(1, 10)))(data)
    for kept in map(np.array, combinations(range(9), 4)):
        assert np.array_equal(
            recoder(8, singles(kept + 1), singles(range(1, 5)))(coded[kept]), data
        )


@pytest.mark.parametrize(("bits", "rows"), [(8, 256), (16, 257), (16, 65536)])
def test_the_last_rows_of_a_field_give_the_file(bits, rows):
    data = np.random.default_rng(0).integers(0, 256, (40, 600), np.uint8)
    first, last = singles(range(1, 41)), singles(range(rows, rows - 40, -1))
    assert np.array_equal(recoder(bits, last, first)(recoder(bits, first, last)(data)), data)


def test_pairs_of_bytes_multiply_as_elements_of_the_large_field():
    generator, large = np.random.default_rng(0), field(16)

    def elements(strips):
        a, b = np.split(large.power[257 * field(8).log[strips]] * (strips > 0), 2, axis=1)
        return a ^ times(b, 2, 16)

    known, wanted = singles([1, 300, 65536]), singles([2, 40000])
    data = generator.integers(0, 256, (3, 2000), np.uint8)
    expected = product(interpolation(large, known, wanted), elements(data), 16)
    assert np.array_equal(elements(recoder(16, known, wanted)(data)), expected)


@pytest.mark.parametrize(("users", "active", "t"), [(6, 3, 1), (7, 4, 2), (7, 5, 3), (5, 3, 3)])
def test_reed_muller_rows_are_the_values_of_a_homogeneous_polynomial(users, active, t):
    monomials = list(combinations_with_replacement(range(t + 1), active - t))
    assert len(monomials) == comb(active, t)
    rows = list(combinations(range(1, users + 1), t))
    values = np.ones((len(rows), len(monomials)), np.int64)
    for index, row in enumerate(rows):
        point = np.eye(t + 1, dtype=np.int64)[0]
        for user in row:
            point = np.roll(point, 1) ^ times(point, user - 1, 8)
        for variables in zip(*monomials, strict=True):
            values[index] = times(values[index], point[list(variables)], 8)
    known = list(combinations(range(users - active + 1, users + 1), t))
    at_known = values[[rows.index(row) for row in known]]
    assert np.array_equal(product(interpolation(field(8), known, rows), at_known, 8), values)
