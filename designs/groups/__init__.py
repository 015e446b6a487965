"""Permutation groups: the type, the classical families, orbits, and a random supply."""
