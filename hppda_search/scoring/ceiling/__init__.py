"""Ceilings: proved upper bounds on the score of the HpPDAs whose B is a level PDA.

`prover` writes certificates, and `checker`, which shares no code with it, decides whether they
hold. scoring/README.md proves the rules.
"""
