"""Errors and warnings as data, their layout, and the English that they share."""
