"""The search for ordinary PDAs, where all K users are active."""
