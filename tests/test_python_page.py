import re
from pathlib import Path

from pedgui import load_layout


def test_the_example_on_the_python_page_runs(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[1] / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    narrow, wide = (float(row.split()[1]) for row in capsys.readouterr().out.splitlines()[:2])
    assert narrow > wide
    assert load_layout(tmp_path / "one-door.json").element("East").name == "East"
    assert (tmp_path / "results" / "people.csv").is_file()
