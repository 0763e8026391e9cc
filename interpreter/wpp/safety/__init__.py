"""Type safety: typing a program while it runs."""
