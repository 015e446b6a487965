"""Linear schemes: their matrices, their proof by ranks, and the registry of their families."""
