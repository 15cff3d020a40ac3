"""What a study's rules add up to: the recipe, the state and the cost of every file."""
