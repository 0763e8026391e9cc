"""Hints that need more than a sentence. They are imported only when one is due."""
