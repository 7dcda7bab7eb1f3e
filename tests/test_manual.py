import re
from pathlib import Path

PROJECT = Path(__file__).parents[1]


def test_every_link_leads_to_a_file():
    for page in (PROJECT / "README.md", *(PROJECT / "docs").glob("*.md")):
        links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == [], page.name


def test_the_python_example_prints_what_it_says(tmp_path, monkeypatch, capsys):
    code = re.search(r"(?s)```python(.*?)```", (PROJECT / "docs" / "python.md").read_text(encoding="utf-8"))[1]
    monkeypatch.chdir(tmp_path)
    exec(code, {})
    assert capsys.readouterr().out == "optimal 2\n"
    assert (tmp_path / "plan.xlsx").exists()
