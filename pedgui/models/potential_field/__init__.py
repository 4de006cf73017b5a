"""Compressible bodies that follow a cost potential (Zhang et al.)."""
