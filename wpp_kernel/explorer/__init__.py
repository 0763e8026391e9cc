"""Stepping through a run: as a table, as a widget, and as a page that needs no kernel."""
