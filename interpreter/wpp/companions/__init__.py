"""The companion languages, a folder each, and what only they share."""
