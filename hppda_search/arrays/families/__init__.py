"""Ordinary PDAs: the published families, and the operations that make more of any PDA."""
