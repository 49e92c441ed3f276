import io
import sys

import pytest

from lagrange_tui.ui.shell.legacy_terminal import adapt_to_encoding


@pytest.mark.parametrize(
    ("encoding", "shown"), [("ascii", "+-^ @ ?"), ("cp1252", "+-^ @ é"), ("utf-8", "╭─↑ ● é")]
)
def test_signs_get_stand_ins_only_where_the_encoding_lacks_them(monkeypatch, encoding, shown):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "__stdout__", stream)
    monkeypatch.setattr(sys, "__stderr__", stream)
    assert adapt_to_encoding() == (encoding != "utf-8")
    stream.write("╭─↑ ● é")
    assert stream.buffer.getvalue().decode(encoding) == shown
