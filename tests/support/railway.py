"""A few vehicles and sections to store, for tests of the site."""

from bulletin.lines.changes import RouteRecord, SectionRecord, save_route, save_sections
from bulletin.lines.networks import save_network
from bulletin.lines.records import NetworkRecord
from bulletin.register.changes import TypeRecord, VehicleRecord, save_types, save_vehicles
from vehicles.numbers import check_digit

LOCOMOTIVE = {
    "kind": "locomotive",
    "tare_kg": 90_000,
    "length_m": 19.7,
    "axles": 4,
    "bogies": True,
    "max_speed_kmh": 140,
    "hand_brake_t": 30,
    "brake": {"device": "fixed", "steps": [{"G": 70, "P": 90, "P+E": 120}]},
}
# Loaded with 56 t, it weighs 80 t and brakes 52 t.
WAGON = {
    "kind": "wagon",
    "tare_kg": 24_000,
    "length_m": 14.04,
    "axles": 4,
    "bogies": True,
    "max_speed_kmh": 100,
    "max_load_kg": 66_000,
    "hand_brake_t": 20,
    "brake": {"device": "manual", "steps": [{"G": 26, "P": 26}, {"from_t": 44, "G": 52, "P": 52}]},
}


def european(eleven_digits):
    return f"{eleven_digits}{check_digit(str(eleven_digits))}"


def locomotive_number(rank=1):
    return european(91870027000 + rank)


def wagon_number(rank):
    return european(31875375000 + rank)


def store_vehicles(wagons=20, locomotives=3):
    """The types BB and Eaos, with vehicles numbered by `locomotive_number` and `wagon_number` from 1."""
    types = [{"code": "BB", "markings": LOCOMOTIVE}, {"code": "Eaos", "markings": WAGON}]
    save_types(None, [TypeRecord.model_validate(each) for each in types])
    vehicles = [VehicleRecord(number=locomotive_number(rank + 1), type="BB") for rank in range(locomotives)]
    vehicles += [VehicleRecord(number=wagon_number(rank + 1), type="Eaos") for rank in range(wagons)]
    save_vehicles(None, vehicles)


def store_section(start, end, **figures):
    """Coded by the first letters of its ends, both ways: A-B and B-A."""
    usual = {"forfaitaire": True, "down_permille": 5, "up_permille": 4, "speed_kmh": 120, "length_m": 20_000}
    codes = {"code": f"{start[0]}-{end[0]}", "reverse_code": f"{end[0]}-{start[0]}"}
    save_sections(None, [SectionRecord.model_validate({**codes, "start": start, "end": end, **usual, **figures})])


def store_network(code, *books, **others):
    save_network(None, NetworkRecord.model_validate({"code": code, "name": f"Net {code}", "books": [*books], **others}))


def store_route(code, *sections):
    steps = [{"section": each.lstrip("⇄"), "reverses": each.startswith("⇄")} for each in sections]
    return save_route(None, RouteRecord.model_validate({"code": code, "name": code, "steps": steps}))


def store_lines():
    """Two routes: `flat` (A-B, B-C) and `steep` (A-B, B-C, then C-D at 18 ‰ and not forfaitaire)."""
    store_section("Amont", "Bourg")
    store_section("Bourg", "Clairval")
    store_section("Clairval", "Dent", forfaitaire=False, down_permille=18, up_permille=12, speed_kmh=70, mountain=True)
    return store_route("flat", "A-B", "B-C"), store_route("steep", "A-B", "B-C", "C-D")


def store_border(**beyond):
    """After `store_lines`: the routes `abroad` (A-B, B-C, then C-H in a network under the Czech book) and `home`."""
    store_network("FR", "rfn", "sncf-1947")
    store_network("CZ", "cz-173-1995")
    store_section("Amont", "Bourg", network="FR")
    store_section("Bourg", "Clairval", network="FR")
    store_beyond(**beyond)
    return store_route("abroad", "A-B", "B-C", "C-H"), store_route("home", "H-C", "C-B", "B-A")


def store_beyond(**figures):
    """At 80 km/h on its fall, a train needs 38 % in P and 48 % in G."""
    usual = {"forfaitaire": False, "speed_kmh": 80, "stopping_distance_m": 1000, "network": "CZ"}
    store_section("Clairval", "Hradec", **usual | figures)
