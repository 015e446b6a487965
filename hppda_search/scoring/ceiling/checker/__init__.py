"""The checker of certificates. It computes exactly, with no solver and no code of the prover."""
