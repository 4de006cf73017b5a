"""Other programs' plans and scenarios, read as layouts."""
