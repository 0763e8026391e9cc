"""Seeded random W++: for exercises, for the search for unsafe programs, and for the tests."""
