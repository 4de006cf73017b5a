"""The cell transmission model of Guo, Huang and Wong (2011)."""
