"""Records in files: their format, the index of them, and what is known to be verified."""
