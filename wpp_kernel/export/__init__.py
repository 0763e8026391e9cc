"""What nbconvert makes of a notebook: a script, or a handout."""
