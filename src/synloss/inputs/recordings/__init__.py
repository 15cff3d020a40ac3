"""Reads what a lab has recorded: its table of animals, and their spikes in each format."""
