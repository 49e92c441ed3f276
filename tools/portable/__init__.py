"""The parts of the portable zip for Windows, which `tools/build_zip.py` puts together."""

from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
