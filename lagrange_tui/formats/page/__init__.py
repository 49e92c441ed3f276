"""The flight as one HTML page that works offline."""

from lagrange_tui.formats.page.document import write_page

__all__ = ["write_page"]
