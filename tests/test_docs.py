"""Runs the docs' ```python blocks, and the commands of their ```sh blocks.

Each line of an ```output block must be among what its page's commands print.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import lagrange_tui

ROOT = Path(__file__).resolve().parents[1]
PAGES = {page.relative_to(ROOT / "docs").as_posix(): page for page in ROOT.glob("docs/**/*.md")}
PAGES = dict(sorted(PAGES.items())) | {"README.md": ROOT / "README.md"}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.MULTILINE | re.DOTALL)


def commands(name):
    lines = "".join(blocks(name, "sh")).replace("\\\n", " ").splitlines()
    words = [shlex.split(line, comments=True) for line in lines]
    return [line[1:] for line in words if line[:1] == ["lagrange-tui"]]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "snapshots", tmp_path / "snapshots")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "python")])
def test_python_examples(name, scratch):
    source = "\n".join(blocks(name, "python"))
    examples = doctest.DocTestParser().get_doctest(source, {}, name, name, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    result = doctest.DocTestRunner(optionflags=flags, verbose=False).run(examples)
    assert result.attempted > 0
    assert result.failed == 0


@pytest.mark.parametrize("name", [name for name in PAGES if commands(name)])
def test_commands(name, scratch, cli, request):
    if name == "missions/artemis.md":
        outside = request.getfixturevalue("shared") / "outside"
        shutil.copy(outside / "oem" / "artemis1_orion_asflown.oem", "artemis1.oem")
    printed = ""
    for arguments in commands(name):
        result = cli(*arguments)
        assert result.code == 0, (arguments, result.err)
        printed += result.out
    for line in "".join(blocks(name, "output")).splitlines():
        assert line.strip() in printed


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text_of(name)):
        file, _, anchor = link.partition("#")
        page = PAGES[name].parent / file if file else PAGES[name]
        assert page.exists(), link
        if anchor:
            titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_the_readme_lists_every_page():
    assert set(re.findall(r"\(docs/(\S+\.md)", text_of("README.md"))) == set(PAGES) - {"README.md"}


@pytest.mark.parametrize("name", lagrange_tui.__all__)
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(lagrange_tui, name).__name__ == name
    assert f"`{name}" in text_of("api.md")
