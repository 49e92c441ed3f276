"""Orbiter's own bodies and gravity fields, read from the pilot's installation."""
