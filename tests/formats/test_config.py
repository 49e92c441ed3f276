import pytest

from lagrange_tui.formats.config import Config, config_path, read_config, state_path

TEXT = """\
version = 1
theme = "lagrange-light"
markers = "ascii"
poll = true

[colors]
live = "#00ff00"

[styles]
plan = "dashed"

[keys]
"plan.arm" = "F5 A"
orbit.rotate = ["R", "ctrl+r"]
"""
CONFIG = Config(
    "lagrange-light",
    True,
    True,
    None,
    {"live": "#00ff00"},
    {"plan": True},
    {"plan.arm": "f5 A", "orbit.rotate": "R ctrl+r"},
)


def read(home, text, encoding="utf-8"):
    config_path().write_bytes(text.encode(encoding))
    return read_config(config_path())


def test_no_file_is_no_problem(home):
    assert (config_path().parent, state_path().parent) == (home, home)
    assert read_config(config_path()) == Config()
    assert not list(home.iterdir())


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8"),
        (TEXT.replace("\n", "\r\n"), "utf-16"),
        (TEXT.replace('"ascii"', "“ASCII”").replace("true", "True"), "cp1252"),
        (TEXT.replace("[colors]", "[Colours]"), "utf-8-sig"),
    ],
)
def test_a_config_as_people_save_it(home, text, encoding):
    assert read(home, text, encoding) == CONFIG


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('marker = "ascii"', "Did you mean markers?"),
        ('markers = "dots"', '"braille" or "ascii"'),
        ("poll = 3", "true or false"),
        ("version = 2", "this program reads 1"),
        ("keys.plan.arm = 5", "keys in quotes"),
        ("colors.live = 7", "text in quotes"),
        ('colors_cfg = "absent.cfg"', "absent.cfg"),
    ],
)
def test_a_bad_entry_is_named_and_the_rest_applies(home, line, message):
    config = read(home, f'theme = "nord"\n{line}')
    assert config.theme == "nord"
    (problem,) = config.problems
    assert message in problem


def test_bad_toml_names_the_line(home):
    assert "line 2" in read(home, 'theme = "nord"\n[keys\n').problems[0]


def test_colors_cfg_lies_beneath_the_config(home):
    (home / "Colors.cfg").write_text(
        'COLOR "Red" 255 0 16\nPLOT VESLIVE "Red" DASHED\nPLOT LP "Red" SOLID\nMFD HI "Red"\n'
    )
    config = read(home, 'colors.live = "blue"')
    assert config.colors == {"live": "blue", "target": "#ff0010", "highlight": "#ff0010"}
    assert config.dashed == {"live": True, "target": False}


@pytest.mark.parametrize(
    ("written", "typed"),
    [
        (r'"C:\temp\new.bsp"  # mine', r"C:\temp\new.bsp"),
        (r'"data\files.bsp"', r"data\files.bsp"),
        (r'"\\server\new.bsp"', r"\\server\new.bsp"),
        (r'"C:\\temp\\new.bsp"', r"C:\temp\new.bsp"),
    ],
)
def test_a_windows_path_is_taken_as_typed(tmp_path, written, typed):
    (tmp_path / "config.toml").write_text(f"ephemeris = {written}\n")
    config = read_config(tmp_path / "config.toml")
    assert (config.ephemeris, config.problems) == (tmp_path / typed, ())
