"""The compressible flow of Chen, Plaue, Bärwolff and Schwandt (2009)."""
