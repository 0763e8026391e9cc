"""Marks `%%reduce`: each step by itself, from the line before it."""
