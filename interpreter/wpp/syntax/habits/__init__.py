"""Habits from other languages, each turned into W++. Only a syntax error imports this."""
