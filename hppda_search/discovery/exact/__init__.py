"""Searches that can prove their answer: the best P for a B, and the best B for its stars."""
