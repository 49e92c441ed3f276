"""What acts on a vessel besides the pull of Earth, the Moon and the Sun as points.

A term is one module: a frozen value that packs itself into numbers, and a kernel piece that
reads them back and adds its acceleration at four instants. `table.py` lists them.
"""
