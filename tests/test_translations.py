import re

import pytest

from regles.engine.result import CALCULATED_VERDICTS, VERDICTS
from scripts.translations import problems, translations
from vehicles.i18n import Message
from vehicles.reading.faults import quote

# What to write, and the pattern of what it replaces.
BANNED = {
    "indice de composition, indice de repli": r"\bindices?\b(?! de (composition|repli))",
    "indice de repli": r"(?<!indice de )(?<!indices de )\brepli(s|e|ent|er)?\b|catégorie inférieure",
    "annuler": r"\bdéfai(re|te?s?)\b",
    "solution": r"\bremèdes?\b",
    "non conforme": r"\b(en|nouveaux) échecs?\b|échoueront|\b(trains?|étape \S+) (est )?refusée?s?\b|^refusé\b",
    "conforme, unless a bulletin is valid": r"(?<!^)\bpeu(t|vent) (pas )?partir\b",
    "masse freinée": r"^freinée\b|\bt (sont )?freinées\b|\bMF\b",
    "« », with no-break spaces": r'["“”]|«(?!\xa0)|(?<!\xa0)»',
    "no de before a name, which Django would not elide": r"\b(de|que) %\((name|user|who|place|book|other|section)\)s",
}


@pytest.fixture(scope="module")
def french():
    return [(text.singular, form) for held in translations().values() for text, forms in held.items() for form in forms]


def test_every_text_has_one_french_translation_with_the_same_figures():
    assert problems() == []


@pytest.mark.parametrize("instead", BANNED)
def test_no_french_text_has_a_banned_word(french, instead):
    assert [form for _, form in french if re.search(BANNED[instead], form, re.IGNORECASE)] == []


def test_annuler_is_the_name_of_undo_alone(french):
    assert {english for english, form in french if form == "Annuler"} == {"Undo"}


def test_only_french_tells_a_calculation_from_a_valid_bulletin():
    assert [each.render("fr") for each in CALCULATED_VERDICTS.values()] == [
        "Conforme",
        "Conforme, avec restriction",
        "Non conforme",
    ]
    assert all(CALCULATED_VERDICTS[key].render("en") == VERDICTS[key].render("en") for key in VERDICTS)


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ("Aubrecy", "d’Aubrecy"),
        ("Épernay", "d’Épernay"),
        ("Yvetot", "d’Yvetot"),
        ("Yutz", "de Yutz"),
        ("Hambourg", "de Hambourg"),
        ("Vierzon", "de Vierzon"),
        ("", "de "),
    ],
)
def test_de_is_elided_before_a_vowel(start, words):
    message = Message("This section starts at {start}, but the one before ends at {end}.", start=start, end="Orly")
    assert message.render("fr") == f"Cette section part {words}, mais la précédente finit à Orly."


@pytest.mark.parametrize(
    ("value", "english", "french"),
    [
        ("VIL", '"VIL"', "«\xa0VIL\xa0»"),
        ("", '""', "«\xa0\xa0»"),
        ("x" * 99, f'"{"x" * 59}…', f"«\xa0{'x' * 59}…\xa0»"),
        (12, "12", "12"),
    ],
)
def test_a_quoted_value_takes_the_marks_of_the_language(value, english, french):
    message = Message("No yard has the code {code}.", code=quote(value))
    assert message.render("en") == f"No yard has the code {english}."
    assert message.render("fr").endswith(f" {french}.")
