"""The trade's words in French, English, German, Dutch and Italian, by the notion that each stands for.

Words are in lower case, with no accents. A compound needs no entry: `Bremsgewicht` is `brems` and `gewicht`.
"""

import re
from functools import lru_cache

from bulletin.formats.sheets import cells

_WORDS_BY_NOTION = {
    "number": "n no nr nro num numero number nummer id evn uic immatriculation immat matricola marcatura "
    "matricule running painted",
    "count": "nombre nb nbre anzahl anz zahl aantal count",
    "vehicle": "wagon wagons wagen waggon wg wgn wag vehicule vehicules vehicle vehicles veh fahrzeug fzg fz voertuig "
    "carro carri veicolo veicoli rotabile railcar",
    "rank": "rang rank ordre order ord lfd laufende reihung reihenfolge volgorde volg progr prog progressivo ordine "
    "seq sequence",
    "position": "position pos posizione positie place",
    "train": "train zug trein treno convoi rame",
    "check": "cle controle autocontrole check digit pruf kontroll selbstkontroll ziffer cijfer controllo cifra",
    "mass": "masse poids pds mass weight wt wgt gewicht gew massa peso tonnage",
    "tare": "tare tara tarra eigen propre",
    "empty": "vide vides empty leer leere leeg lege ledig vuoto vuoti unladen",
    "load": "charge charges chargement chargt chgt load ladung ladungs lade ladg last lading carico payload net nette "
    "netto netta nutzlast zuladung utile",
    "loaded": "loaded laden beladen beladene bel geladen carichi",
    "goods": "marchandise marchandises goods cargo freight gut guter goederen stoffen merce merci matieres",
    "gross": "brut brute gross brutto bruto lordo lorda",
    "total": "total totale tot totaal gesamt ges complessivo complessiva",
    "brake": "frein freins freinage brake brakes braking brems bremse bremsen brem br rem remmen freno freni frenatura",
    "braked": "freine freinee freinees braked frenata frenato frenante gebremst beremd geremd",
    "braked mass": "mf pf bg brg brgew bw",
    "air": "air continu druckluft luft lucht continuo pneumatique",
    "today": "reel reelle realise realisee effectif effective jour actual today vorhanden vorhandenes wirksam "
    "wirksames ist werkelijk reale effettiva effettivo",
    "hand": "main hand vis screw feststell festhalte parking parkeer immobilisation stationnement stazionamento mano "
    "vastzet holding",
    "hand brake": "fam hbr",
    "force": "force effort kraft kracht forza",
    "regime": "regime reg stellung stand mode setting",
    "brake regime": "bremsst brst",
    "state": "etat state status statut zustand stato toestand",
    "isolated": "isole isolee isoles isolated isolation isolement aus ausgeschaltet abgeschaltet afgesloten "
    "uitgeschakeld isolato escluso off hs",
    "on": "service ein eingeschaltet actif active attivo",
    "length": "longueur long lg lgr lht length len lob loa lange laenge lup luep lengte lunghezza lungh",
    "buffers": "hors tampons tout ht over overall buffers buffer uber ueber puffer respingenti fuori tra",
    "axles": "essieux essieu ess axles axle achsen achse achs assen as assi radsatze radsatz",
    "bogies": "bogie bogies drehgestell drehgestelle draaistellen carrelli",
    "units": "elements units einheiten elementi",
    "speed": "vitesse vit speed v geschwindigkeit geschw snelheid velocita vel",
    "speed max": "vmax hg vlim",
    "max": "max maxi maximum maximale maximal limite limit hochst hoechst zul zulassige massima autorisee permitted "
    "grenze grens",
    "un": "un onu uno vn stoff",
    "code": "code codice",
    "danger": "rid md mp danger dangereuse dangereuses dangerous dg gefahrgut gefahrliche gevaarlijke pericolose "
    "pericolo hazard hazmat",
    "label": "etiquette etiquettes label labels zettel etiket etiketten etichetta etichette placard placards",
    "danger label": "gefahrzettel gevaarsetiket gevaarsetiketten",
    "blocks": "semelle semelles block blocks shoe shoes sohle sohlen klotz klotze blok blokken ceppi ceppo suole",
    "type": "type typ tipo art soort nature",
    "exceptional": "exceptionnel exceptionnels exceptional eccezionale buitengewoon aussergewohnliche ate",
    "consignment": "transport consignment sendung vervoer trasporto",
    "G": "g",
    "P": "p",
    "R": "r",
}
_NOTIONS = {word: frozenset(notion.split()) for notion, words in _WORDS_BY_NOTION.items() for word in words.split()}
_UNITS = {
    "kg": "kg kgs kilo kilos kilogrammes kilograms",
    "t": "t to ton tons tonne tonnes tonnen tonnellate tonn",
    "m": "m metre metres meter meters metri",
    "dm": "dm",
    "cm": "cm",
    "mm": "mm",
    "km/h": "kmh kph",
    "kN": "kn",
    "daN": "dan",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_SMALL_WORDS = re.compile("a|au|d|de|des|du|l|la|le|en|dans|sur|of|the|in|der|im|van|di|del|della|dei|degli|ai")
_SHORTEST_PART, _SHORTEST_ABBREVIATION = 3, 4
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), put)
    for pattern, put in (
        (r"km ?/ ?[hu]", " kmh "),
        (r"1/10 ?m\b|0[.,]1 ?m\b", " dm "),
        (r"\bK ?[/,] ?(L ?[/,] ?)?LL\b", " blocks "),
        # “Poids en charge” and “poids chargé” may be the gross mass; “poids de la charge” is the load.
        (r"\bchargée?s?\b|\ben charge\b|(?<=poids )charge\b|(?<=masse )charge\b", " loaded "),
        (r"\(\d\)|\b\d\)|[¹²³*]", " "),
    )
]

# A header with one of these, and nothing of the brake or the mass, is commercial.
_COMMERCIAL_STEMS = re.compile(
    "destin|expedit|client|custom|consign|shipper|receiver|sender|sped|mittente|empfang|empfaeng|absender|versand|"
    "kunde|klant|afzender|verzend|ontvang|bestemm|bestimm|origin|provenan|herkomst|depart|arriv|partenza|abgang|"
    "ankunft|vertrek|aankomst|station|bahnhof|stazione|terminal|marchandise|commodit|produ|prodott|ladegut|inhalt|"
    "inhoud|conten|contain|descri|designation|bezeichnung|omschrijving|plomb|piomb|siegel|zegel|sigill|observ|"
    "osserv|remar|comment|bemerk|anmerk|opmerk|annota|hinweis|referen|riferim|contra|auftrag|frachtbrief|"
    "vrachtbrief|waybill|lettre|lettera|booking|dossier|commande|gattung|serie|detenteur|proprietai|proprietar|"
    "keeper|owner|halter|eigentum|eigenaar|houder|detentore|douane|dogan|gefahrnummer|kemler|klasse|classe|"
    "besonderheit|bijzonderhe|provenienz|packing|verpackung|emballage|code danger"
)
_COMMERCIAL_WORDS = re.compile(
    r"\b(gare|bf|bhf|von|nach|from|to|van|naar|da|ziel|dest|exp|seals?|scelles?|notes?|nota|infos?|ref|nhm|cim|uti|ilu|"
    r"date|datum|data|heure|time|zeit|vkm|pays|country|land|paese|zoll|obs|rq|class|gevi|triage|lot|goods|cargo|freight|"
    r"gut|goederen|merce|merci|(wagen|wagon)?type?|tipo|soort|nature)\b"
)
_TECHNICAL_STEMS = re.compile(
    r"frein|brems|brak|fren|isol|poids|mass|weight|gewicht|peso|tonn|vitesse|speed|geschw|snelh|veloc|essieu|axle|"
    r"achs|dangereu|dangerous|gefahrgut|pericolos|\b(rem|remtype|onu|un|t|kg|kn|tar[ea])\b"
)


def notions(header: str) -> tuple[frozenset[str], str] | None:
    """What a header speaks of, and the unit that it states. None unless every word is known."""
    for pattern, put in _RESPELLINGS:
        header = pattern.sub(put, header)
    # A narrow column breaks a word over two lines, with a hyphen or without.
    return _notions(header) or _notions(
        re.sub(r"(?<=\w)-\s*(?=\w)|(?<=[a-z]{4})\n(?=[a-z]{1,3}$)", "", header, flags=re.MULTILINE)
    )


def _notions(header: str) -> tuple[frozenset[str], str] | None:
    abbreviated = {word for part in re.findall(r"\w+(?=\.)", header) for word in cells.words(part)}
    found: set[str] = set()
    units = set()
    # Headers in several languages pass the length at which `cells.words` stops.
    for word in (word for line in header[:600].splitlines() for word in cells.words(line)):
        if word in _UNIT_OF:
            units.add(_UNIT_OF[word])
        elif not _SMALL_WORDS.fullmatch(word):
            meant = _of_word(word) or (word in abbreviated and _of_abbreviation(word))
            if not meant:
                return None
            found |= meant
    return (frozenset(found), "".join(units)) if len(units) < 2 else None


@lru_cache(maxsize=4096)
def _of_word(word: str) -> frozenset[str] | None:
    """A word of the lexicon, or a compound of such words, perhaps with an s between them."""
    if word in _NOTIONS:
        return _NOTIONS[word]
    for end in range(min(len(word) - 2, 20), _SHORTEST_PART - 1, -1):
        if first := _NOTIONS.get(word[:end]):
            for rest in (word[end:], word[end:].removeprefix("s")):
                if (len(rest) >= _SHORTEST_PART or rest == "nr") and (others := _of_word(rest)):
                    return first | others
    return None


def _of_abbreviation(start: str) -> frozenset[str] | None:
    meant = {notion for word, notion in _NOTIONS.items() if word.startswith(start)}
    return meant.pop() if len(start) >= _SHORTEST_ABBREVIATION and len(meant) == 1 else None


def is_commercial(header: str) -> bool:
    text = " ".join(cells.words(header))
    return bool(_COMMERCIAL_STEMS.search(text) or _COMMERCIAL_WORDS.search(text)) and not _TECHNICAL_STEMS.search(text)
