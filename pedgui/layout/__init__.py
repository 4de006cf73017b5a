"""Immutable elements, the layout file, the walkable floor and checks of the drawing."""
