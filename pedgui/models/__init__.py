"""The model contract, the registry and the models."""
