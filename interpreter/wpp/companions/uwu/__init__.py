"""uwu: type inference by Algorithm J, and compilation to JavaScript."""
