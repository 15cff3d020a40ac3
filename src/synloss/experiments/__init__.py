"""What is done with an engine: the search for a factor, the twin and the cross-check."""
