"""The Study dialog."""
