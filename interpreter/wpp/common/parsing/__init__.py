"""From text to a syntax tree, for any grammar."""
