"""Scenarios of the JuPedSim web application."""
