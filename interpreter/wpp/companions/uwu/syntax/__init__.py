"""The text of uwu."""
