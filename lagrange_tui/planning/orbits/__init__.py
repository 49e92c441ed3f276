"""Periodic orbits of the three-body problem, and their paths among a snapshot's own bodies."""
