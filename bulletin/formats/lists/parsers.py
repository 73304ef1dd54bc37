"""What a wagon list's cells mean, in the five languages of its headers."""

import re

from bulletin.formats.sheets import Cell, Choice, Line, cells
from regles.engine import labels
from vehicles.i18n import Message
from vehicles.reading.faults import InputError

_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2212/_."
_LABEL = r"[1-9](\.[1-6]|[A-EX])?"
_DANGER_LABEL = rf"{_LABEL}(\+{_LABEL}){{0,4}}"
_DITTOS = ('"', "”", "〃", "=", "idem", "id.", "dito", "ditto", "dto.", "do.")
_NOT_AVAILABLE = ("na", "nvt")
_NOTHING = {"neant", "aucun", "aucune", "sans", "none", "nil", "na", "kein", "keine", "ohne", "geen", "nvt", "nessuno"}
_TICKS = "✓✔☑☒✗✘×+"
_YES = {"oui", "o", "yes", "y", "ja", "j", "si", "x", "1", "vrai", "true", "wahr", "waar", "vero"}
_NO = {"non", "no", "n", "nein", "nee", "0", "faux", "false", "falsch", "onwaar", "falso"}
EMPTY_WORDS = ("vide", "empty", "leer", "leeg", "ledig", "vuoto")
_LOADED_WORDS = ("chargé", "loaded", "beladen", "bel", "geladen", "carico")
_ISOLATED_WORDS = (
    *("isolé", "isolated", "hors service", "off", "isolée", "HS", "cut out", "out of order", "aus", "ausgeschaltet"),
    *("abgeschaltet", "unbrauchbar", "afgesloten", "uit", "uitgeschakeld", "isolato", "escluso", "fuori servizio"),
)

REGIME = Choice(
    {
        "G": ("G", "G", "M", "marchandises", "goods", "Güterzug", "goederen", "merci"),
        "P": ("P", "P", "V", "voyageurs", "passenger", "Personenzug", "viaggiatori"),
        "R": ("R", "R"),
        "P+E": ("P+E", "P+E", "V+E"),
    }
)
LEVER = Choice({"empty": EMPTY_WORDS, "part": ("partiel", "part", "part load", "teilbeladen"), "loaded": _LOADED_WORDS})
LOAD_STATE = Choice({"empty": EMPTY_WORDS, "loaded": _LOADED_WORDS})
BRAKE_STATE = Choice(
    {
        "on": (
            *("en service", "on", "actif", "in service", "OK", "bon", "oui", "yes", "ja", "sì", "ein"),
            *("eingeschaltet", "in Ordnung", "i.O.", "aan", "in dienst", "attivo", "in servizio", "efficiente"),
        ),
        "half": ("moitié", "half", "à moitié isolé", "demi", "halb", "metà"),
        "isolated": (*_ISOLATED_WORDS, "non", "no", "nein", "nee"),
    }
)
DEFECT = Choice(
    {
        "brake": ("frein", "brake"),
        "half-brake": ("demi-frein", "half-brake"),
        "dynamic-brake": ("frein dynamique", "dynamic-brake"),
        "hand-brake": ("frein à vis", "hand-brake", "frein à main", "screw brake"),
    }
)
# TAF TSI and the lists that follow it write X for a brake that is out of use.
_NO_REGIME = Choice({"isolated": (*_ISOLATED_WORDS, "X")})


def _letters(cell: Cell) -> str:
    return "".join(cells.words(str(cell)))


def is_dash(cell: Cell) -> bool:
    """A dash or a word that says that there is nothing."""
    if not isinstance(cell, str):
        return False
    # A table in plain text is ruled with these too, but one alone is a tick or a ditto mark.
    rules = "" if cell in ("=", "+") else "=+|"
    return not cell.strip(f"{_DASHES}{rules} ") or _letters(cell) in _NOTHING


def is_not_available(cell: Cell) -> bool:
    return _letters(cell) in _NOT_AVAILABLE


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in _DITTOS


def is_yes(cell: Cell) -> bool:
    return cell is True or (
        cell is not None and "?" not in str(cell) and (str(cell) in _TICKS or _letters(cell) in _YES)
    )


def is_no(cell: Cell) -> bool:
    return cell is False or is_dash(cell) or cell == "☐" or (cell is not None and _letters(cell) in _NO)


def tick(cell: Cell) -> bool:
    if is_yes(cell) or is_no(cell):
        return is_yes(cell)
    return cells.boolean(cell)


def bogies(cell: Cell) -> bool:
    """Some lists count them."""
    return str(cell) in ("2", "3", "4") or tick(cell)


def regime_or_isolated(cell: Cell) -> str:
    try:
        return _NO_REGIME(cell)
    except InputError:
        return REGIME(cell)


def defects(cell: Cell) -> list[str]:
    return [] if is_no(cell) else [DEFECT(each) for each in re.split("[,;/]", cells.text(cell))]


def un_numbers(cell: Cell) -> list[str]:
    """A hazard number before its UN number, as on the orange plate, is dropped: `33/1203`."""
    if is_no(cell):
        return []
    if isinstance(cell, int):
        return [f"{cell:04}"]
    if described := re.findall(r"(?i)\b(?:UN|ONU) ?\d{4}\b", cells.text(cell)):
        # As a consignment note has it: `UN 1203, 3, II`.
        return list(dict.fromkeys([each[-4:] for each in described] + re.findall(r"\b\d{4}\b", cells.text(cell))))
    text = re.sub(r"(?i)\bX?\d{2,3} ?/ ?(?=\d{4}\b)", " ", cells.text(cell))
    return list(dict.fromkeys(re.sub(r"(?i)UN|ONU|[,;/+]", " ", text).split()))


def danger_labels(cell: Cell) -> list[str]:
    return [] if is_no(cell) else [danger_label(part) for part in _label_parts(cells.text(cell))]


def _label_parts(text: str) -> list[str]:
    """13 and 15 are shunting labels. A comma between two digits is a decimal mark only where that makes a label."""
    text = re.sub(r"\(?\+ ?1[35]\)?|\b1[35]\b", " ", labels.with_class_1_mended(text))
    text = re.sub(r"\b(2(?=,[123])|4(?=,[123])|[56](?=,[12])),(\d)\b(?!\.)", r"\1.\2", text)
    return re.sub(r"\s*\+\s*", "+", re.sub("[,;/]", " ", text)).split()


def danger_label(text: str) -> str:
    label = "+".join(labels.parts_of(text))
    if label != labels.UNREAD and not re.fullmatch(_DANGER_LABEL, label):
        raise cells.expected(Message("a danger label, as 3 or 2.2+5.1"), text)
    return label


def reference(cell: Cell) -> str | None:
    """A column of references that is filled in with “no” holds none."""
    return None if is_no(cell) else str(Message("yes")) if cell is True else one_line(cell)


def one_line(cell: Cell) -> str:
    text = cell.isoformat() if hasattr(cell, "isoformat") and cell is not None else str(cell)
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())


def text_of(line: Line) -> str:
    return " ".join(one_line(cell) for cell in line.cells if cell is not None)


def sentences(cell: Cell) -> list[str]:
    return [one_line(part) for part in str(cell).split("\n") if one_line(part)]


def can_read(read: object, column: list[Cell]) -> bool:
    """Whether a parser takes every filled cell of a column."""
    try:
        for cell in column:
            if callable(read) and cell is not None and not is_dash(cell):
                read(cell)
    except InputError:
        return False
    return True
