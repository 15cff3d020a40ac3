"""Mean-field theory: stationary rates and their linear stability."""
