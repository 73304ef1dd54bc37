"""Free text that a list's reader must not pass over."""

import re
from functools import lru_cache

from bulletin.formats.sheets import Cell, cells
from regles.engine import labels

_BRAKE = re.compile(
    r"\b(?:frein(?:s|age|ee?s?|er)?|\w*brems\w*|(?:hand|air)?brakes?|(?:un)?braked|braking|(?:hand|lucht)?rem|remmen|on(?:be|ge)remd"
    r"|rem(?:kraan|gewicht|storing|defect|blok|leiding)\w*|fren(?:o|i|at[oa]|atura)|sfrenato|conduite blanche"
    r"|through pipe|pipe[d]? only|piped|br (?:aus|def\w*)|leitungswagen|robinet|distributeur|steuerventil)\b"
)
_OUT_OF_USE = re.compile(
    r"\b(?:isol(?:e|ee|es|ees|er|ement|ate|ated|ation|at[oai]|iert)|ausgeschaltet|abgeschaltet|abgesperrt|ungebremst"
    r"|afgesloten|uitgeschakeld|on(?:be|ge)remd|unbraked|sfrenato|cut out|hors service|hs|br aus|fuori servizio|r1)\b"
)
_FAULTY = re.compile(
    r"\b(?:aus|off|uit|sans|non|pas|no|not|ohne|keine?|nicht|zonder|geen|niet|senza|esclus[oi]|avari\w*|panne|"
    r"defe[ck]t\w*|fault\w*|fail\w*|inop\w*|out|schad\w*|stor\w*|unbrauchbar|kapot|guast[oi]|fuite|leak\w*|"
    r"verifier|check|prufen|attention|achtung|attenzione|let op|serre|bloque)\b"
)
_A_VEHICLE = re.compile(
    r"\b(?:wagons?|wagen|vehicules?|vehicles?|carr[oi]|dernier|last|letzter?|laatste|ultimo|queue)\b"
)
_WITHDRAWN = re.compile(
    r"\b(?:annule|retire|supprime|differe|reforme|ne part pas|cancell?ed|removed|withdrawn|set off|storniert|entfallt|"
    r"ausgesetzt|gestrichen|vervallen|geannuleerd|annullato|soppresso|scartato|reste en gare|bleibt (?:stehen|zuruck)|"
    r"nicht mit\w*|non parte|(?:gaat|rijdt) niet mee|blijft staan|not (?:travell?ing|running|going)|stays behind)\b"
)
_SPEED = re.compile(
    r"(?<!\d)(\d{2,3}) ?(?:km ?[hu]|kph)\b"
    r"|\b(?:v ?max|hg|vitesse|speed|\w*geschwindigkeit|\w*snelheid|velocita|limitee? a|limited to)"
    r"(?: [a-z]+){0,3} ?(\d{2,3})\b(?! ?(?:t|kg|m)\b)"
)
_SPEEDS_KMH = range(10, 161)
_REGIME = re.compile(r"\b(?:regime|bremsstellung|stellung|remstand|nur|only|seulement|solo|alleen) ([gp])$")
_MASS = re.compile(r"\d ?(?:t|to|tonnes?|tonnen|kg)\b")
_GROSS = re.compile(r"\b(?:brute?s?|brutt?o\w*|gross|lord[oa])\b")
_DEAD = re.compile(r"\b(?:en vehicule|remorquee?|froide?|kalt|wagenlok|geschleppt|dead|cold|opzending|trainata)\b")
_A_RANK = re.compile(
    r"\b(?:wagon|wagen|vehicule|vehicle|carro) (?:n[or]? |nummer |numero )?\d{1,2}\b(?! ?(?:t|to|m)\b)"
)
_UN_NUMBER = re.compile(r"\b(?:un|onu|vn|rid x?\d{2,3}) ?(?:n[or]? )?(\d{4})\b(?! ?(?:t|kg|l|m)\b)")
_DANGER_CLASSES = re.compile(r"(?i)[ck]lass\D{0,25}((?:[1-9](?:\.[1-6][A-S]?)?\b[ ,;/+]*)+)")
_DANGEROUS = re.compile(r"\b(?:rid|hazard\w*|hazmat|danger\w*|gefahr\w*|gevaar\w*|pericol\w*|kemler|gevi)\b")
_EXCEPTIONAL = re.compile(
    r"\b(?:exception\w+|eccezional\w+|buitengewoon|aussergewohnlich\w*|lu sendung|out of gauge)\b"
)
_DENIAL = re.compile(r"\b(?:non|no|not|nein|nee|keine?|geen|sans|ohne|0)\b")
_FROM_THE_TAIL = re.compile(
    r"\b(?:queue (?:vers|a) (?:la )?tete|ordre inverse|(?:tail|rear) to (?:head|front)|reverse order|von hinten|"
    r"umgekehrter? reih\w+|ab zugschluss|achter naar voor|omgekeerde volgorde|coda (?:alla|a) testa|ordine inverso)\b"
)
_COUNT = re.compile(
    r"\b(?:(?:nombre|nb|nbre|anzahl|number|aantal|numero) (?:total )?(?:de |of |der |di |dei )?"
    r"(?:wagons|wagen|wagens|vehicules|vehicles|fahrzeuge|carri|veicoli)|wagen(?:an)?zahl) (\d{1,3})\b"
)


def _words(text: Cell) -> str:
    return _words_of(str(text)[:5000])


@lru_cache(maxsize=1024)
def _words_of(whole: str) -> str:
    step = cells.LONGEST_WORDING
    # In pieces that overlap, since `cells.words` stops early and no word may be lost at a cut.
    return " ".join(" ".join(cells.words(whole[start : start + step])) for start in range(0, len(whole), step - 40))


def speaks_of_the_brake(text: Cell) -> bool:
    """For a remark among the vehicles."""
    words = _words(text)
    return bool(_BRAKE.search(words) or _OUT_OF_USE.search(words))


def warns_of_a_brake(text: Cell) -> bool:
    """For text around the table, where a form's own labels speak of brakes without saying anything of one."""
    words = _words(text)
    is_pointed = _FAULTY.search(words) or _A_VEHICLE.search(words)
    return bool(_OUT_OF_USE.search(words) or (_BRAKE.search(words) and is_pointed))


def is_out_of_use(text: Cell) -> bool:
    return bool(_OUT_OF_USE.search(_words(text)))


def withdraws(text: Cell) -> bool:
    return bool(_WITHDRAWN.search(_words(text)))


def speed_in(text: Cell) -> int | None:
    """The lowest that it gives, in km/h."""
    figures = (int(found[1] or found[2]) for found in _SPEED.finditer(_words(text)))
    return min((figure for figure in figures if figure in _SPEEDS_KMH), default=None)


def regime_in(text: Cell) -> str | None:
    """Where it ends by naming one, as “all wagons in regime G”. A form's label goes on to a figure."""
    found = _REGIME.search(_words(text))
    return found[1].upper() if found else None


def gives_a_mass(text: Cell) -> bool:
    return bool(_MASS.search(_words(text)))


def speaks_of_gross_mass(text: Cell) -> bool:
    return bool(_GROSS.search(_words(text)))


def says_dead(text: Cell) -> bool:
    """Of a locomotive."""
    return bool(_DEAD.search(_words(text)))


def names_a_rank(text: Cell) -> bool:
    """As “wagon 2”, which may or may not count the locomotives."""
    return bool(_A_RANK.search(_words(text)))


def un_numbers_in(text: Cell) -> list[str]:
    return _UN_NUMBER.findall(_words(text))


def danger_classes_in(text: str) -> list[str]:
    """As in `Classe RID: 1.1D`, or `RID class 3 / 8`."""
    found = _DANGER_CLASSES.search(labels.with_class_1_mended(text))
    return labels.parts_of(re.sub("[,;/]", " ", found[1])) if found and _affirms(_DANGEROUS, text) else []


def speaks_of_special_goods(text: Cell) -> bool:
    """Dangerous, or an exceptional consignment."""
    return _affirms(_DANGEROUS, text) or _affirms(_EXCEPTIONAL, text)


def _affirms(subject: re.Pattern[str], text: Cell) -> bool:
    words = _words(text)
    return bool(subject.search(words)) and not _DENIAL.search(words)


def bears_on_a_vehicle(text: Cell) -> bool:
    """For text that names one."""
    return speaks_of_the_brake(text) or withdraws(text) or bool(speed_in(text) or un_numbers_in(text))


def lists_from_the_tail(text: Cell) -> bool:
    return bool(_FROM_THE_TAIL.search(_words(text)))


def count_in(text: Cell) -> int | None:
    """The number of wagons that it states."""
    found = _COUNT.search(_words(text))
    return int(found[1]) if found else None
