"""The default model: individuals on cells, held to measured speeds and door flows."""
