"""The Core: expressions, patterns, declarations and types."""
