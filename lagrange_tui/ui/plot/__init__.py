"""The orbit plot, which several tabs show."""
