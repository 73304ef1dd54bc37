import argparse
import subprocess
import sys

import pytest

from bulletin import cli
from tests.support.processes import ROOT
from vehicles import i18n

COMMANDS = cli._command_modules()


@pytest.fixture
def said(monkeypatch, capsys):
    def run(*arguments, system="fr_FR.UTF-8"):
        monkeypatch.setenv("LC_ALL", system)
        monkeypatch.setenv("COLUMNS", "500")
        with pytest.raises(SystemExit):
            cli.main(arguments)
        return "".join(capsys.readouterr()).replace("\N{NO-BREAK SPACE}", "~")

    return run


def texts(command, language):
    """Each description, title and help of this command."""
    i18n.follow_language(lambda: language)
    with cli.translated_argparse():
        whole = cli._parser({command: COMMANDS[command]}, language)
    parser = whole._actions[-1].choices[command]
    groups = [text for group in parser._action_groups for text in (group.title, group.description)]
    return [whole.description, whole.epilog, parser.description, *groups, *(each.help for each in parser._actions)]


@pytest.mark.parametrize("command", COMMANDS)
def test_no_help_is_left_in_english(command):
    alike = {text for text, french in zip(texts(command, "en"), texts(command, "fr"), strict=True) if text == french}
    assert alike <= {None, argparse.SUPPRESS, "options", "%(choices)s"}


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_prints_its_help(said, command):
    assert said(command, "--help").startswith(f"utilisation~: bulletin {command} ")


@pytest.mark.parametrize(
    ("arguments", "system", "words"),
    [
        (["--help"], "en_GB.UTF-8", "options:\n"),
        (["--help"], "C", "options~:\n"),
        (["--lang", "en", "--help"], "fr_FR.UTF-8", "Compile train brake bulletins."),
        (["check", "--help", "--lang=fr"], "en_GB.UTF-8", "afficher cette aide et quitter"),
        (["check", "-h", "--lan", "en"], "fr_FR.UTF-8", "show this help message and exit"),
    ],
)
def test_help_follows_the_option_and_then_the_system(said, arguments, system, words):
    assert words in said(*arguments, system=system)


@pytest.mark.parametrize(
    ("line", "error"),
    [
        ("check", "ces arguments sont obligatoires~: FICHIER"),
        ("check a --bad", "arguments inconnus~: --bad"),
        ("check a --pdf", "argument --pdf~: une valeur est attendue"),
        ("check a --lang", "argument --lang~: une valeur est attendue"),
        ("check a --lang de", "argument --lang~: choix incorrect~: 'de'"),
        ("check a --l fr", "option ambiguë~: --l peut désigner"),
        ("check a --remedies=yes", "argument --remedies~: cette option ne prend pas de valeur"),
        ("check-timetable --days x", "argument --days~: valeur incorrecte"),
        ("serve --port x", "argument --port~: port attendu de 0 à 65535"),
    ],
)
def test_errors_are_in_french_too(said, line, error):
    assert f"~: erreur~: {error}" in said(*line.split())


def test_other_parsers_are_left_in_english(said):
    said("check")
    assert argparse.ArgumentParser(prog="other").format_usage() == "usage: other [-h]\n"


@pytest.mark.slow
def test_help_imports_no_django():
    command = [sys.executable, "-X", "importtime", "-m", "bulletin", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "bulletin.cli" in done.stderr
    assert "django" not in done.stderr
