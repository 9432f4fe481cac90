"""The manual's examples run, and print what their comments say."""

import re

import pytest


@pytest.mark.filterwarnings("ignore:.*(rounded numbers|time limit):brink.BrinkWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples(page, root, capsys, monkeypatch):
    monkeypatch.chdir(root)
    code = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", (root / page).read_text(encoding="utf-8")))
    shown = re.findall(r"(?m)^print\(.*\)  # (.*)$", code)
    exec(code, {})  # noqa: S102
    assert shown
    assert capsys.readouterr().out.splitlines() == shown
