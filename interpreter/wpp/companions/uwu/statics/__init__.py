"""The types of uwu, and how they are inferred."""
