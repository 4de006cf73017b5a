"""Crowds as densities that follow the quickest way (Xiong et al. 2011)."""
