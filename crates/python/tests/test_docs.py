"""Runs the Python that the docs show. Each block asserts its own results, and a page's blocks share their names."""

import doctest
import re
import shutil

import pytest

import certisect


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/recipes.md", "docs/booleans.md"])
def test_the_blocks_of_a_page_run(page, root, tmp_path, monkeypatch):
    shutil.copytree(root / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("corpus"))
    monkeypatch.chdir(tmp_path)
    blocks, names = re.findall(r"^```python\n(.*?)^```", (root / page).read_text("utf-8"), re.M | re.S), {}
    assert blocks and all("assert " in block for block in blocks)
    for number, block in enumerate(blocks, 1):
        exec(compile(block, f"{page}, block {number}", "exec"), names)


def test_everything_has_a_docstring_and_the_example_runs():
    assert doctest.testmod(certisect) == (0, 3)
    for item in (getattr(module, name) for module in (certisect, certisect.boolean) for name in module.__all__):
        own = {} if item is certisect.boolean else vars(item)
        members = [member for name, member in own.items() if not name.startswith("_")]
        assert all(part.__doc__ for part in [item, *members] if callable(part) or isinstance(part, property)), item
