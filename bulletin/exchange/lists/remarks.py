"""Free text that a list's reader must not pass over."""

import re

from bulletin.exchange.sheets import Cell, cells

_BRAKE = re.compile(
    r"\b(?:frein(?:s|age|ee?s?|er)?|\w*brems\w*|(?:hand|air)?brakes?|(?:un)?braked|braking|rem|remmen|on(?:be|ge)remd"
    r"|rem(?:kraan|gewicht|storing|defect|blok|leiding)\w*|fren(?:o|i|at[oa]|atura)|sfrenato|conduite blanche"
    r"|through pipe|leitungswagen|robinet|distributeur|steuerventil)\b"
)
_OUT_OF_USE = re.compile(
    r"\b(?:isol(?:e|ee|es|ees|er|ement|ate|ated|ation|at[oai]|iert)|ausgeschaltet|abgeschaltet|abgesperrt|ungebremst"
    r"|afgesloten|uitgeschakeld|on(?:be|ge)remd|unbraked|sfrenato|cut out|hors service|hs|fuori servizio|r1)\b"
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
    r"ausgesetzt|gestrichen|vervallen|geannuleerd|annullato|soppresso|scartato)\b"
)
_SPEED = re.compile(r"\b(?:km ?h|kmh|vmax|vitesse|speed|\w*geschwindigkeit|snelheid|velocita)\b")


def _words(text: Cell) -> str:
    whole = str(text)[:5000]
    step = cells.LONGEST_WORDING
    # In pieces that overlap, since `cells.words` stops early and no word may be lost at a cut.
    return " ".join(" ".join(cells.words(whole[start : start + step])) for start in range(0, len(whole), step - 40))


def speaks_of_the_brake(text: Cell) -> bool:
    """For a remark among the vehicles."""
    words = _words(text)
    return bool(_BRAKE.search(words) or _OUT_OF_USE.search(words))


def warns_of_a_brake(text: Cell, names_a_vehicle: bool) -> bool:
    """For text around the table, where a form's own labels speak of brakes without saying anything of one."""
    words = _words(text)
    is_pointed = names_a_vehicle or _FAULTY.search(words) or _A_VEHICLE.search(words)
    return bool(_OUT_OF_USE.search(words) or (_BRAKE.search(words) and is_pointed))


def withdraws(text: Cell) -> bool:
    return bool(_WITHDRAWN.search(_words(text)))


def limits_speed(text: Cell) -> bool:
    words = _words(text)
    return bool(_SPEED.search(words)) and any(map(str.isdigit, words))
