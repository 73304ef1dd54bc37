"""The yard's things as REST takes them, and a bulletin as REST gives it."""

from tests.yard_model.physical import line, stock
from tests.yard_model.physical.yard import Paper

YARD = "VIL"
LOCOMOTIVES = ("BB1", "BB2", "BB3", "BB4")
WAGONS = tuple(f"W{rank}" for rank in range(1, 21))
STORED_ROUTES = {"AC": ("A-B", "B-C"), "AD": ("A-B", "B-C", "C-D")}

_BUILD = {"length_m": 15, "axles": 4, "bogies": True, "max_speed_kmh": 120}


def locomotive(number):
    brake = {"device": "fixed", "steps": [{"G": stock.LOCOMOTIVE_BRAKED_T}]}
    markings = {"kind": "locomotive", "tare_kg": 1000 * stock.LOCOMOTIVE_T, "brake": brake, **_BUILD}
    return {"number": number, "markings": markings}


def wagon(number, known):
    steps = [{"G": stock.EMPTY_BRAKED_T}, {"from_t": stock.CHANGE_WEIGHT_T, "G": known.loaded_braked_t}]
    markings = {"kind": "wagon", "tare_kg": 1000 * stock.TARE_T, "brake": {"device": "automatic", "steps": steps}}
    return {"number": number, "markings": markings | _BUILD}


def section(code):
    ends = {"code": code, "reverse_code": code[::-1], "start": code[0], "end": code[-1]}
    return {**ends, "forfaitaire": True, "down_permille": 5, "up_permille": 4, "speed_kmh": line.SPEEDS_KMH[code]}


def route(code):
    return {"code": code, "name": code, "steps": [{"section": each} for each in STORED_ROUTES[code]]}


def train(number, makeup, copied_sections):
    """`copied_sections` are what the site spelled out for each stored route, before any limit."""
    vehicles = [{"number": makeup.locomotive}, *map(_coupled, makeup.wagons)]
    if makeup.picked_up:
        vehicles.append({**_coupled(makeup.picked_up), "joins_before": makeup.route[1]})
    code = next((code for code, sections in STORED_ROUTES.items() if sections == makeup.route), None)
    if makeup.route_given_as == "codes":
        way = {"sections": makeup.route}
    else:
        way = {"route": code} if makeup.route_given_as == "stored" else {"sections": copied_sections[code]}
    heading = {"yard": YARD, "number": number, "departure": makeup.planned.isoformat(), "rulebook": "rfn"}
    return {**heading, "category": makeup.category, **way, "vehicles": vehicles}


def _coupled(coupled):
    return {
        "number": coupled.number,
        "load_kg": 1000 * coupled.load_t,
        "brake_state": "isolated" if coupled.isolated else "on",
        "pipe_closed_behind": coupled.cock_closed,
    }


def paper(bulletin):
    result = bulletin["result"]
    return Paper(
        reference=bulletin["reference"],
        train_id=bulletin["train"],
        leg=bulletin["leg"]["number"],
        vehicles=tuple(each["number"] for each in result["vehicles"]),
        wagons_braked_t=tuple(each["braked_t"] for each in result["vehicles"][1:]),
        sections=tuple(each["code"] for each in bulletin["document"]["route"]),
        speeds_kmh=tuple(each["speed_kmh"] for each in result["sections"]),
    )
