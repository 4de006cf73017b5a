"""The geometry of editing. Nothing here knows of Qt."""
