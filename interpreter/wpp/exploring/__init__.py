"""A W++ run as the explorer sees it."""
