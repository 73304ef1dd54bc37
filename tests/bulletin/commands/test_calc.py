import json
import os
import subprocess
import sys

import pytest
from pypdf import PdfReader

from bulletin.cli import main
from regles.physics.catalogue import CALCULATIONS
from tests.support.bench import about
from tests.support.processes import ROOT


@pytest.fixture
def calc(capfd):
    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(["calc", "--lang", "en", *map(str, arguments)])
        return stopped.value.code, *capfd.readouterr()

    return run


def test_it_runs_with_no_database_and_no_django(tmp_path):
    script = "import sys; sys.modules['django'] = None; from bulletin.cli import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", script, "calc", "recharge-time", "-", "--format", "json"],
        input='{"mass_t": 885, "down_permille": 20, "held_t": 50, "swing_kmh": 25}',
        env={**os.environ, "BULLETIN_DATA_DIR": str(tmp_path / "data")},
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
    )
    assert json.loads(done.stdout)["seconds"] == about("48.025")
    assert not (tmp_path / "data").exists()


def test_with_no_name_it_lists_the_calculations(calc):
    assert all(name in calc()[1] for name in CALCULATIONS)
    assert [each["name"] for each in json.loads(calc("--format", "json")[1])] == list(CALCULATIONS)


def test_with_no_file_it_lists_the_inputs_and_their_ranges(calc):
    assert "30 to 60" in calc("uic-stop-limit")[1]
    assert json.loads(calc("uic-stop-limit", "--format", "json")[1])["properties"]["speed_kmh"]["maximum"] == 60


@pytest.mark.parametrize("name", CALCULATIONS)
def test_each_example_can_be_fed_back_and_reported_in_letters_that_the_font_has(calc, tmp_path, name):
    (tmp_path / "in.json").write_text(calc(name, "--example")[1])
    status, out, _ = calc(name, tmp_path / "in.json", "--pdf", tmp_path / "out.pdf", "--lang", "fr")
    assert (status, CALCULATIONS[name].source in out) == (0, True)
    printed = "".join(page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages)
    assert "aucune inscription n’en a été approuvée" in printed
    assert "[U+" not in printed


def test_never_stopping_is_not_an_error(calc, tmp_path):
    (tmp_path / "in.json").write_text('{"speed_kmh": 40, "down_permille": 25, "ratio": 0}')
    status, out, _ = calc("stopping-distance", tmp_path / "in.json", "--format", "json")
    assert (status, json.loads(out)["distance_m"]) == (0, None)


def test_traces_come_from_a_sheet_and_the_limit_from_the_file(calc, tmp_path):
    (tmp_path / "in.json").write_text('{"limit_t": 5}')
    (tmp_path / "traces.csv").write_text("t;head\n0;1\n1;-6\n")
    sheet = ["--traces", tmp_path / "traces.csv"]
    assert "within 8 t" in calc("coupler-forces", *sheet)[1]
    assert "Over 5 t at: head" in calc("coupler-forces", tmp_path / "in.json", *sheet)[1]
    assert "takes no traces" in calc("holding", *sheet)[2]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("stoping-distance", "{}", 'Did you mean "stopping-distance"'),
        ("holding", '{"mass": 5, "down_permille": 1}', 'Did you mean "mass_t"'),
        ("holding", '{"mass_t": 5, "mass_t": 6, "down_permille": 1}', "repeated"),
        ("holding", '{"mass_t": NaN, "down_permille": 1e999}', "finite number"),
        ("holding", "[]", "an object"),
        ("holding", " " * 2**21, "larger than 1 MB"),
    ],
    ids=range(6),
)
def test_bad_input_exits_with_2_and_says_why(calc, tmp_path, name, content, cause):
    (tmp_path / "in.json").write_text(content)
    status, out, err = calc(name, tmp_path / "in.json", "--format", "json")
    assert (status, cause in err, bool(json.loads(out)["errors"])) == (2, True, True)
