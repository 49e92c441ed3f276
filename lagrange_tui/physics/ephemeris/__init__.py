"""Where the bodies are: integrated from a snapshot, or fitted to a theory of their motion."""

from lagrange_tui.physics.ephemeris.jpl import barycentric_states as barycentric_states
