"""Names and what they are bound to, in maps that never change."""
