"""Ageing, death and birth only, written once for our engine and once for each peer."""
