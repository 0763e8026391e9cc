"""All that the drawing code knows of any language."""
