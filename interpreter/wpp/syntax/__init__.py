"""The text of W++: grammar, tree, parser and printer."""
