"""From spikes to numbers. None stands for a measure that is not defined."""
