"""The text of Extended ML."""
