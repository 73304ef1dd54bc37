import json
import re
from pathlib import Path

import pytest
import yaml

from regles.engine import assess
from tests.support.notation import judged, read


def cases():
    for path in sorted(Path(__file__).parent.glob("*.yaml")):
        file = yaml.safe_load(path.read_text(encoding="utf-8"))
        for case in file["cases"]:
            given = {**file["usual"], **case}
            rule, answers = given.pop("rule"), given.pop("when", None) or {"": given.pop("gives")}
            for value, answer in answers.items():
                filled = {
                    key: each.replace("X", str(value)) if type(each) is str else each for key, each in given.items()
                }
                yield pytest.param(filled, answer, id=f"{path.stem}: {rule}: {value}")


def figure(result, name):
    if match := re.fullmatch(r"([sv])(\d+)\.(\w+)", name):
        return result["sections" if match[1] == "s" else "vehicles"][int(match[2]) - 1][match[3]]
    return {**result["sections"][0], **result["totals"]}[name]


@pytest.mark.parametrize(("given", "answer"), list(cases()))
def test_the_engine_answers_as_the_rule_says(given, answer):
    assessment = judged(**given)
    result = assessment.as_dict("en")
    verdict, _, rest = answer.partition(";")
    words = rest.replace(";", " ").split()
    figures = dict(word.split("=") for word in words if "=" in word)
    findings = dict(word.partition("@")[::2] for word in words if "=" not in word)

    assert " at ".join(str(each) for each in (result["verdict"], result["speed_kmh"]) if each) == verdict
    assert {finding["code"] for finding in result["findings"]} == set(findings)
    assert {name: str(figure(result, name)) for name in figures} == figures
    for code, positions in findings.items():
        named = [at for finding in result["findings"] if finding["code"] == code for at in finding["positions"]]
        assert not positions or "/".join(map(str, named)) == positions
    for english, french in zip(result["findings"], assessment.as_dict("fr")["findings"], strict=True):
        assert english["message"] != french["message"]
        assert "{" not in french["message"] + french["rule"]


def test_the_engine_agrees_with_the_reference_cases(reference_dir):
    lines = (reference_dir / "cases" / "cases.jsonl").read_text(encoding="utf-8").splitlines()
    assert lines
    for case in map(json.loads, lines):
        result, expect = assess(read(case["train"])).as_dict(), case["expect"]
        assert (result["verdict"], result["speed_kmh"]) == (expect["verdict"], expect["speed_kmh"]), case["name"]
        assert set(expect["codes"]) <= {finding["code"] for finding in result["findings"]}, case["name"]
        rows = zip(expect["sections"], result["sections"][: len(expect["sections"])], strict=True)
        for expected, found in [(expect["totals"], result["totals"]), *rows]:
            assert expected.items() <= found.items(), case["name"]
