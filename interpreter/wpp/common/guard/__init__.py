"""Holds work to the limits on time and memory."""
