"""Cells, links, openings and walking distances."""
