"""One run: a layout in, frames and results out."""
