"""A program written against a release still finds every name, and the names still do their work."""

import inspect
import json
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from random import Random

import pytest

from benchmarks.support.trains import faulty_train
from regles.engine import assess
from regles.former_names.table import MOVED_MODULES, MOVED_NAMES
from tests.support.notation import document, read
from tests.support.processes import ROOT

RELEASES = {path.stem: json.loads(path.read_text()) for path in Path(__file__).with_name("names").glob("*.json")}
DOCUMENTED = [
    "bulletin.celery:app",
    "bulletin.cli:main",
    "bulletin.wsgi:application",
    "regles.engine:assess",
    "regles.engine:read_train",
    "regles.engine.margin:spare_brakes",
    "regles.engine.remedies:find_remedies",
    "regles.physics.catalogue:CALCULATIONS",
    "regles.rulebooks:ShippedSources",
    "regles.sources:StoredSources",
    "vehicles.reading.faults:InputError",
]

pytestmark = pytest.mark.filterwarnings(r"ignore:(regles|bulletin)\.\S+ is deprecated")


def run_alone(site, code):
    """In a process of its own, since Python imports each module once."""
    command = [sys.executable, "-W", "always::DeprecationWarning", "-c", code]
    done = subprocess.run(command, env=site.environment, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("release", RELEASES)
def test_public_names_import_from_where_they_were_with_no_warning(site, release):
    listed = [f"{module}:{name}" for module, names in RELEASES[release].items() for name in names["all"]]
    imports = [f"from {each.replace(':', ' import ')}" for each in [*DOCUMENTED, *listed]]
    assert len(imports) > 50
    assert "is deprecated" not in run_alone(site, "\n".join(["import django; django.setup()", *imports])).stderr


@pytest.mark.parametrize("release", RELEASES)
def test_every_other_module_and_name_imports_and_takes_the_same_arguments(release):
    for module_name, names in RELEASES[release].items():
        module = import_module(module_name)
        for name, parameters in names["defined"].items():
            found = reduce(getattr, name.split("."), module)
            if parameters is not None:
                signature = inspect.signature(found)
                assert list(signature.parameters)[: len(parameters)] == parameters, f"{module_name}.{name}"
                added = list(signature.parameters.values())[len(parameters) :]
                required = [
                    each for each in added if each.kind is each.POSITIONAL_OR_KEYWORD and each.default is each.empty
                ]
                assert required == [], f"{module_name}.{name}"


def test_each_moved_name_warns():
    for module_name, names in MOVED_NAMES.items():
        module = import_module(module_name)
        for name in names:
            with pytest.warns(DeprecationWarning, match=rf"{module_name}\.{name} is deprecated"):
                getattr(module, name)


def test_a_warning_points_at_the_callers_line_and_names_the_new_place(site):
    said = run_alone(site, "import bulletin.conflicts\nfrom regles.engine.makeup import Makeup").stderr
    assert "<string>:1: DeprecationWarning: bulletin.conflicts is deprecated: use bulletin.web.conflicts." in said
    assert "<string>:2: DeprecationWarning: regles.engine.makeup.Makeup is deprecated: use regles.engine.totals" in said


def test_a_moved_module_is_the_same_module():
    for former, now in [*MOVED_MODULES.items(), ("bulletin.exchange.sheets.rows", "bulletin.formats.sheets.rows")]:
        assert import_module(former) is import_module(now)


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from regles.engine.judging import nothing  # noqa: F401
    with pytest.raises(ImportError):
        import bulletin.exchange.sheets.nothing  # noqa: F401


def test_the_product_uses_no_former_name(site):
    code = (
        "import django, pkgutil, importlib, bulletin; django.setup()\n"
        "for each in pkgutil.walk_packages(bulletin.__path__, 'bulletin.'):\n"
        "    each.name.endswith('__main__') or importlib.import_module(each.name)"
    )
    assert "is deprecated" not in run_alone(site, code).stderr


def judged_the_former_way(train):
    """A program that puts the pieces of release 1.0.0 together itself."""
    from regles.engine.consist import form
    from regles.engine.judging import choose_judge
    from regles.engine.makeup import add_up, check_numbers, check_traction, running_speed

    from regles.engine.findings import Findings

    findings = Findings(train)
    check_numbers(train, train.vehicles, findings)
    makeup = add_up(train, train.vehicles, findings)
    check_traction(train, train.vehicles, findings)
    speed_kmh = running_speed(train, train.vehicles, makeup, findings)
    judge = choose_judge(train, makeup, findings)
    judge.take(form(list(enumerate(train.vehicles, start=1)), judge.plan(), train.book.general, findings))
    rows = [judge.section(section, min(speed_kmh, section.speed_kmh)) for section in train.sections]
    return findings.all, rows


def grave(findings):
    return [(each.code, str(each.message)) for each in findings if each.severity != "warning"]


def test_the_former_judges_find_what_todays_engine_finds():
    random, methods = Random(13), set()
    for _ in range(300):
        data = faulty_train(random, random.randint(2, 40))
        train = read(data | {"route": [section | {"reverses": False} for section in data["route"]]})
        findings, rows = judged_the_former_way(train)
        today = assess(train)
        assert grave(findings) == grave(today.findings)
        assert [row.required_t for row in rows] == [row.required_t for row in today.sections]
        methods.add(train.method.key)
    assert methods == {"indices", "goods", "axles"}


def test_the_former_pieces_of_a_judge_do_their_work():
    from regles.engine.consist import check_head, check_tail, run_message
    from regles.engine.index_conditions import shortfalls
    from regles.engine.judging import judge_order
    from regles.engine.weights import length_factor

    from regles.engine.findings import KINDS, Findings

    factors = {"length": [{"rows": [{"up_to_m": 100, "factor": 0}]}]}
    train = read(document("loco 100t G=70 isolated, 4 × wagon 20t pipe", route="forfaitaire longest=40"), factors)
    judge = judge_order(train, list(enumerate(train.vehicles, start=1)), assess(train).makeup, Findings(train))
    findings = judge.findings = Findings(train)
    check_head(judge.consist.vehicles[0], train.book.general, findings)
    check_tail(judge.consist, train.book.indices.tail, findings)
    judge.warn_of_length(train.sections[0])
    assert [each.code for each in findings.all] == ["head-unbraked", "tail-unbraked", "length-not-judged"]
    assert [each.code for each in shortfalls(train.book.categories["MA100"], judge)] == ["unbraked-run"]
    assert str(run_message(judge.consist, 3, findings)).startswith("5 unbraked in a row, where 3 is the most")
    assert (length_factor(judge)(100), KINDS["too-long"][0]) == (0, "error")
