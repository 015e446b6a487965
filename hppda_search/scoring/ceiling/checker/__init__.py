"""All that a ceiling rests on: integers and fractions, no solver, and nothing of the prover."""
