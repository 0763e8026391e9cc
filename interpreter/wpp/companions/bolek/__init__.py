"""Bolek: arithmetic with `where`, and its big-step semantics."""
