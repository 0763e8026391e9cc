"""Marks `%%derive`: each bar by itself, against the rule that it names."""
