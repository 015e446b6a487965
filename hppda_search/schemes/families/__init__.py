"""The families of schemes, one in each file. `registry.py` lists them."""
