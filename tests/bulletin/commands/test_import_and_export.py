import json

import pytest

from bulletin import cli
from bulletin.commands import export, import_
from bulletin.formats.sheets import read_grid
from tests.support.files import taf_locomotive, taf_message, taf_section, taf_wagon
from tests.support.railway import wagon_number
from vehicles.models import Vehicle

SECTIONS = "Code;Origine;Fin;Forfaitaire;Pente;Rampe;Vitesse\nA-B;Amont;Bourg;oui;5;4,5;100\n"


@pytest.fixture
def command(railway, monkeypatch, capsys):
    """In this process, whose site is open already. It gives the exit status, the output and the messages."""
    for module in (import_, export):
        monkeypatch.setattr(module, "open_site", lambda language: None)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            cli.main([*map(str, arguments), "--lang", "en"])
        return (ended.value.code, *capsys.readouterr())

    return run


def test_a_new_installation_imports_a_sheet_and_exports_it(site):
    imported = site.run("import", "sections", "-", stdin=SECTIONS)
    assert imported.stdout == "+ A-B\nSections: new: 1, changed: 0, unchanged: 0\n"
    assert site.run("export", "sections").stdout.splitlines()[1] == "A-B,,Amont,Bourg,,yes,5,4.5,100,,,no,no,,,"


def test_a_dry_run_shows_each_change_and_stores_nothing(command, tmp_path):
    (tmp_path / "a.csv").write_text(f"Wagon;Tare (t)\n{wagon_number(1)};25")
    status, output, messages = command("import", "vehicles", tmp_path / "a.csv", "--dry-run")
    assert (status, "Tare (kg)  24,000 → 25,000" in output, "nothing was stored" in messages) == (0, True, True)
    assert not Vehicle.objects.filter(tare_kg=25_000).exists()


def test_bad_input_exits_with_2(command, tmp_path):
    (tmp_path / "a.csv").write_text("Code;Vitesse\nA-B;5O")
    assert command("import", "sections", tmp_path / "a.csv") == (
        2,
        "",
        'row 2, column B "Vitesse": Expected a number, found "5O".\n',
    )
    assert command("import", "sections", tmp_path / "absent.csv")[0] == 2
    assert command("import", "sections", tmp_path / "a.csv", "--rulebook", "rfn")[2].startswith("These options")


def test_the_file_s_name_chooses_the_format(command, tmp_path):
    command("export", "types", tmp_path / "a.xlsx", "--template")
    assert (tmp_path / "a.xlsx").read_bytes().startswith(b"PK")
    assert len(list(read_grid((tmp_path / "a.xlsx").read_bytes()))) == 1


def test_a_message_gives_a_summary_or_train_documents(command, tmp_path):
    (tmp_path / "a.xml").write_text(taf_message(taf_section(taf_locomotive(), taf_wagon(1), TrainWeight=171)))
    assert "24,000 kg of tare, 56,000 kg of load, 14.04 m" in command("import", "taf", tmp_path / "a.xml")[1]
    _, output, messages = command("import", "taf", tmp_path / "a.xml", "--format", "trains", "--section", "A-B")
    assert (json.loads(output)["route"], messages) == (["A-B"], "Mass (t): 171 declared, 170 by our count.\n")
    output = command("import", "taf", tmp_path / "a.xml", "--format", "trains", "--braking", "LL")[1]
    assert json.loads(output)["braking"] == "LL"


def test_a_bulletin_s_message_is_written(command, bulletin):
    codes = ["--sender", "9001", "--recipient", "0084", "--origin", "FR1", "--destination", "FR2"]
    assert f"<SenderReference>{bulletin}<" in command("export", "taf", "--bulletin", bulletin, *codes)[1]
    assert command("export", "taf", "--bulletin", "VIL-9", *codes)[0] == 2
