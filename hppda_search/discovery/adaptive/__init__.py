"""The search for adaptive HpPDAs: choosing P, and a delivery for each orbit of sets τ."""
