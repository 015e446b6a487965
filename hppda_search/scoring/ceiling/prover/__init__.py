"""The search for certificates. It may use floats, since the checker takes nothing on its word."""
