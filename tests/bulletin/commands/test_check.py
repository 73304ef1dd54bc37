"""`bulletin check` as a process."""

import json
import resource
import select
import subprocess

import pytest
from pypdf import PdfReader

from bulletin.formats.json_lines import BATCH_LINES
from tests.support.notation import document
from tests.support.processes import SAMPLES
from tests.support.railway import locomotive_number
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import MOST_FAULTS

SOUND = document("loco 100t G=100, 2 × wagon 50t G=50")
LOOSE_TAIL = document("loco 100t G=100, wagon 50t G=50, wagon 20t pipe")
FIGURES_OF_40030 = {"mass_t": 1221, "length_m": 444, "braked_t": 1185}


@pytest.fixture
def write(tmp_path):
    def written(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else dumps(content))
        return tmp_path / name

    return written


def test_a_real_train_is_checked_with_no_database_and_no_django(site):
    site.environment["PYTHONPROFILEIMPORTTIME"] = "1"
    done = site.run("check", SAMPLES / "40030.json", "--format", "json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["verdict"], result["sections"][0]["required_t"]) == (0, "compliant", 733)
    assert FIGURES_OF_40030.items() <= result["totals"].items()
    assert "regles.engine" in done.stderr
    assert "django" not in done.stderr
    assert list(site.folder.iterdir()) == []


def test_the_vehicles_may_come_from_a_sheet_and_the_pdf_is_a_draft(site, tmp_path):
    pdf = tmp_path / "draft.pdf"
    done = site.run("check", SAMPLES / "40030-head.json", "--vehicles", SAMPLES / "40030.csv", "--pdf", pdf)
    assert done.returncode == 0, done.stderr
    assert "1,221 t · 444 m · braked weight 1,185 t (97 %)" in done.stdout
    assert "before its speed falls: 5" in done.stdout
    text = PdfReader(pdf).pages[0].extract_text()
    assert "40030" in text
    assert "draft" in text.lower()
    assert list(site.folder.iterdir()) == []


def test_a_fault_in_the_sheet_names_the_file_and_the_cell(site, write):
    sheet = write("wagons.csv", b"number,load_kg\n318048500827,5O\n")
    done = site.run("check", SAMPLES / "40030-head.json", "--vehicles", sheet)
    assert (done.returncode, done.stdout) == (2, "")
    assert "wagons.csv, row 2" in done.stderr


def test_a_refused_train_exits_with_1_and_its_remedy_passes(site):
    done = site.run("check", "-", "--format", "json", "--remedies", stdin=dumps(LOOSE_TAIL).decode())
    assert done.returncode == 1
    remedy = json.loads(done.stdout)["remedies"][0]
    assert remedy["summary"].startswith("Swap vehicle 2")
    assert site.run("check", "-", stdin=json.dumps(remedy["train"])).returncode == 0


def test_the_text_is_in_french_on_request(site, write):
    done = site.run("check", write("train.json", LOOSE_TAIL), "--remedies", "--lang", "fr")
    assert done.stdout.startswith("✖ NON CONFORME · 1 · MA100")
    assert "Solution 1\u00a0: ✔ Conforme · 100 km/h\n  Permuter le véhicule 2" in done.stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_lines_give_a_result_a_line_and_a_bad_one_stops_nothing(site, write, encoding):
    lines = [dumps(SOUND).decode(), "", '{"number": 1', " " * 2**20 + "{}", dumps(LOOSE_TAIL).decode()]
    done = site.run("check", write("trains.jsonl", "\r\n".join(lines).encode(encoding)), "--format", "json")
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [result["verdict"] for result in results] == ["compliant", "invalid", "invalid", "refused"]
    assert (results[2]["line"], results[2]["errors"][0]["message"]) == (4, "A train document is at most 1 MB.")
    assert done.returncode == 2
    assert done.stderr.startswith("line 3, column ")
    assert done.stderr.endswith("\nline 4: A train document is at most 1 MB.\n")


def test_tables_are_tried_before_they_are_published(site, write):
    steep = document("loco 100t G=40, 9 × wagon 100t G=40", "MA80", "down=12")
    trains = write("trains.jsonl", dumps(steep) + b"\n" + dumps(SOUND))
    stop = write("stop.csv", b"permille,40,60,80\n10,15,30,50\n15,20,38,60\n")
    derive = write("derive.csv", b"permille,percent\n15,12\n")
    assert site.run("check", trains).returncode == 1
    done = site.run("check", trains, "--format", "json", "--stop-table", stop, "--derive-table", derive)
    result = json.loads(done.stdout.splitlines()[0])
    assert (done.returncode, result["speed_kmh"], result["rulebook"]["status"]) == (0, 60, "draft")
    assert (result["sections"][0]["required_t"], result["sections"][0]["derive_required_t"]) == (600, 120)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.json"], "absent.json: No such file"),
        (["absent.json", "--lang", "fr"], "Ce fichier ou ce dossier n’existe pas."),
        (["-"], "The document is empty."),
        (["-", "--lines"], "The file holds no train."),
        (["-", "--lines", "--pdf", "out.pdf"], "for one train"),
        ([SAMPLES / "40030.json", "--stop-table", SAMPLES / "40030.json"], "row"),
        ([SAMPLES / "40030.json", "--pdf", SAMPLES / "absent" / "out.pdf"], "out.pdf: No such file"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(site, arguments, cause):
    done = site.run("check", *arguments, stdin="")
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "Traceback" not in done.stderr


def test_a_megabyte_of_faults_is_refused_in_brief_and_within_a_gigabyte(site, write):
    repeats = b'{"a":1,"a":1},'
    floods = [
        b"[" + b"1," * 500_000 + b"1]",
        b"[" + repeats * 3000 + b"1]",
        (b'{"' + b"k" * 60 + b'":') * 800 + b"[" + repeats * 65_000 + b"1]" + b"}" * 800,
    ]
    trains = write("trains.jsonl", b"\n".join(dumps(SOUND).replace(b'[{"G":100}]', flood) for flood in floods))
    done = subprocess.run(
        [site.interpreter, "-m", "bulletin", "check", trains, "--format", "json"],
        env=site.environment,
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )
    assert done.returncode == 2
    too_many, repeated, too_deep = (json.loads(line)["errors"] for line in done.stdout.splitlines())
    assert [fault["message"] for fault in too_many] == ["At most 10 expected, found 500,001."]
    assert len(repeated) == MOST_FAULTS + 1
    assert "nested too deeply" in too_deep[0]["message"]


def test_with_a_database_names_are_looked_up(site, write):
    site.python("from tests.support.railway import *; store_vehicles(); store_lines()")
    vehicles = [{"number": locomotive_number()}, {"number": "absent", "load_kg": 0}]
    train = {**SOUND, "route": ["A-B"], "vehicles": vehicles}
    result = json.loads(site.run("check", write("train.json", train), "--format", "json").stdout)
    assert result["sections"][0]["name"] == "Amont – Bourg"
    assert [(finding["code"], finding["positions"]) for finding in result["findings"]] == [("vehicle-unknown", [2])]


@pytest.mark.slow
def test_a_file_of_several_batches_keeps_its_order_and_sees_every_defect(site, write):
    site.python("from vehicles.models import Defect; Defect.objects.create(vehicle_id='W7', kind='brake')")
    trains = [json.loads(dumps({**SOUND, "number": str(rank)})) for rank in range(2 * BATCH_LINES + 1)]
    for train in trains[::2]:
        train["vehicles"][1]["number"] = "w 7"
    trains[BATCH_LINES - 1] = {}
    done = site.run("check", write("trains.jsonl", b"\n".join(map(dumps, trains))), "--format", "json")
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.returncode == 2
    assert [result.get("number") for result in results] == [train.get("number") for train in trains]
    defective = [rank for rank, result in enumerate(results) if "defect" in str(result.get("findings"))]
    assert defective == list(range(0, len(trains), 2))


@pytest.mark.slow
def test_a_pipe_gets_each_answer_before_it_sends_the_next_line(site):
    command = [site.interpreter, "-m", "bulletin", "check", "-", "--lines", "--format", "json"]
    environment = site.environment | {"PYTHONUNBUFFERED": ""}
    with subprocess.Popen(
        command, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        for train, verdict in [(SOUND, "compliant"), (LOOSE_TAIL, "refused")]:
            process.stdin.write(dumps(train) + b"\n")
            assert select.select([process.stdout], [], [], 60)[0]
            assert json.loads(process.stdout.readline())["verdict"] == verdict
