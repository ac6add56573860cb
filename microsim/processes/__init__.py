"""Columns and yearly processes that users add, in plain NumPy."""
