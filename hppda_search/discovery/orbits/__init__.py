"""The methods that build P from the orbits of a group."""
