"""Cells and magics, for the W++ kernel and for the extension to Python's."""
