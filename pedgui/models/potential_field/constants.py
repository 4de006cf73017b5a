"""The measures of the refined lattice."""

BODY = 0.4  # m
SPACING = BODY / 3  # m; at 1 m/s also the time step in seconds
#: Centres two cells apart: 14.06 people/m². Walls count as a crowd of this density.
MOST_DENSE = 1 / (2 * SPACING) ** 2
CRITICAL_DENSITY = 1 / BODY**2  # bodies touch

#: Cells from the middle to the edge of the 7 × 7 window in which density is averaged.
WINDOW = 3
#: The same for the cells whose density one body adds to.
STAMP = WINDOW + 1

#: (rows, columns) to each cell of a body: its sides as the eikonal solver takes them, its
#: corners, and its centre.
PARTS = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (0, 0))
CENTRE = 8
