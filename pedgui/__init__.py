"""Plan crowds: draw a facility, simulate it, and read the results."""
