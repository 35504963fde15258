"""R0, equilibria, stability and simulation. Returns data and never prints."""
