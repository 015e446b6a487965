"""Verified records: how they are stored, which of them serve a (K, K'), and their audit."""
