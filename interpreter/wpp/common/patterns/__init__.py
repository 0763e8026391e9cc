"""Patterns as decision trees, and what those say about coverage."""
