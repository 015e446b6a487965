"""The search for certificates. It may use floats, since the checker verifies every step."""
