"""The published rules of W++, as a sheet."""
