"""CAD drawings in DXF."""
