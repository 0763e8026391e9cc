"""Extended ML: the static analysis of signatures with axioms, and its traces."""
