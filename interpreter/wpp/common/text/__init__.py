"""Text coming in, as people save it, and going out, cut to a width."""
