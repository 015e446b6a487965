"""The entries that one (K, K') has: stored, inherited and constructed."""
