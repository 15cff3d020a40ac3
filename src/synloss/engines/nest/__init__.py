"""The NEST simulator, with precise spike times."""
