"""The Modules: signatures, structures and functors."""
