"""The floor-field automaton with attractive incidents of Wang et al. (2017)."""
