"""The rules of W++ as a sheet, and the way to look up those of any language."""
