"""From settings to a network: drawn, damaged and compensated."""
