"""Builds the static JupyterLite site. `make site` runs it."""
