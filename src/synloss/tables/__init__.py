"""From the rows of many jobs to the tables that users read."""
