"""A stand-in for Orbiter: a rigid vessel among the real bodies, flown by the scripts in `lua/`."""
