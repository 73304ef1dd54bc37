import re

from regles.engine.codes import Code
from regles.engine.rules.composition import CompositionRules
from tests.support.processes import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def block(text, language):
    return re.search(rf"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_every_finding_is_listed_under_its_severity():
    tables = re.findall(r"\| (Error|Restriction|Warning) \| Means \|\n(.*?)\n\n", page("rules.md"), re.DOTALL)
    listed = {code: title.lower() for title, rows in tables for code in re.findall(r"^\| `(.*?)`", rows, re.MULTILINE)}
    assert listed == {code: code.severity for code in Code}


def test_every_composition_rule_is_listed():
    (rows,) = re.findall(r"\| Key \| Rule \|\n(.*?)\n\n", page("rules.md"), re.DOTALL)
    assert set(re.findall(r"^\| `(.*?)`", rows, re.MULTILINE)) == set(CompositionRules.model_fields)


def test_the_example_prints_what_the_manual_shows(site):
    text = page("train-document.md")
    done = site.run("check", "-", "--remedies", stdin=block(text, "json"))
    assert done.stdout == block(text, "console").partition("\n")[2]


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    text = page("train-document.md")
    (tmp_path / "train.json").write_text(block(text, "json"), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec(block(text, "python"), {})
    assert capsys.readouterr().out.startswith("restricted 65 0\nTurn the lever")
