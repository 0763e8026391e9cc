"""Żółw: statements, closures, cells and objects, and their big-step semantics."""
