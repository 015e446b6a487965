"""Matrices over GF(2^8) and GF(2^16): the fields, elimination, and the kernel for bytes."""
