"""What every language shares: source text, diagnostics, limits and the shapes of pictures."""
