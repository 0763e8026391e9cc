"""Pictures of memory and the heap."""
