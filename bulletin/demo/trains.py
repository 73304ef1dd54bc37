"""The demo's trains in the yards, today and tomorrow. Each has something to show."""

import datetime
from typing import Any, NamedTuple

from bulletin.accounts.models import User
from bulletin.demo.stock import rake
from bulletin.issued.handover import accept
from bulletin.issued.issuing import issue
from bulletin.trains.brake_tests import record_test
from bulletin.trains.changes import create_train, replace_train
from bulletin.trains.records import BrakeTestRecord, TrainRecord
from vehicles.reading.validation import validate

OLD_CATEGORIES = ("marchandises", "messageries", "express")
PETROL, DIESEL, PROPANE, CHLORINE, EXPLOSIVES = (
    {"un_numbers": [un_number], "danger_labels": [label]}
    for un_number, label in (("1203", "3"), ("1202", "3"), ("1978", "2.1"), ("1017", "2.3+5.1+8"), ("0081", "1"))
)


class Formed(NamedTuple):
    number: str
    time: str
    category: str
    route: str
    """It starts with the code of the yard."""
    vehicles: list[dict[str, Any]]
    braking: str | None = None

    def heading(self) -> dict[str, Any]:
        return {
            "number": self.number,
            "yard": self.route[:3],
            "rulebook": "sncf-1947" if self.category in OLD_CATEGORIES else "rfn",
            "category": self.category,
            "braking": self.braking,
            "route": self.route,
        }

    def on(self, day: datetime.date) -> TrainRecord:
        return validate(TrainRecord, {**self.heading(), "departure": f"{day}T{self.time}", "vehicles": self.vehicles})


# fmt: off
_TODAY = [
    # Sound, tested and issued.
    Formed("41210", "05:40", "ME100", "VLB-PSV",
           rake("E 4100", 1) + rake("Sgnss", 1, 10, 38) + rake("Sggmrss", 1, 3, 62) + rake("Sgnss", 11, 4, 0), "LL"),
    # Dangerous goods: petrol, diesel and propane.
    Formed("52304", "07:15", "MA100", "PSV-VLB",
           rake("E 4100", 2) + rake("Hbbins", 1, 1, 0) + rake("Zacns", 1, 8, 58, **PETROL)
           + rake("Zacns", 9, 5, 62, **DIESEL) + rake("Zags", 1, 2, 44, **PROPANE)),
    # Issued, then given two more wagons: its bulletin is outdated.
    Formed("47302", "09:05", "MA100", "VLB-PSV",
           rake("E 4100", 3) + rake("Shimmns", 1, 9, 60) + rake("Habbiins", 1, 6, 34)),
    # Wagons set down and picked up at Montlézan: two legs.
    Formed("60418", "11:20", "MA90", "VLB-PSV",
           rake("D 7500", 1) + rake("Res", 1, 5, 40) + rake("Roos", 1, 3, 48)
           + rake("Ks", 1, 4, 18, leaves_after="AUB-MLZ") + rake("Uacns", 1, 5, 60, joins_before="MLZ-ORS")),
    # Two brakes isolated leave it short of the 57 % of an MA100.
    Formed("47330", "13:45", "MA100", "VLB-PSV",
           rake("E 4100", 4) + rake("Tagnpps", 1, 7, 66) + rake("Tagnpps", 8, 2, 66, brake_state="isolated")
           + rake("Tagnpps", 10, 9, 66)),
    # The last wagon's brake has a defect in the register.
    Formed("47315", "16:30", "MA100", "VLB-PSV",
           rake("E 4100", 5) + rake("Eaos", 1, 16, 54)),
    # The isolated wagon behind the locomotive is last after the reversal at Crévanne.
    Formed("60552", "18:10", "MA80", "PSV-SAB",
           rake("D 7500", 2) + rake("Falns", 1, 1, 0, brake_state="isolated") + rake("Falns", 2, 11, 0)),
    # It crosses into the Czech book's network: two legs, and a bulletin for each.
    Formed("44120", "19:05", "MA100", "VLB-CEV",
           rake("E 4100", 8) + rake("Sgnss", 28, 12, 34)),
    # Under 1947 rules, on the plain.
    Formed("4712", "06:25", "marchandises", "VLB-PSV",
           rake("141 V", 1) + rake("K", 1, 14, 14) + rake("Tb", 1, 6, 18) + rake("T", 1, 10, 18)
           + rake("Kf", 1, 3, 9) + rake("M", 1)),
    # Over the pass, it must run slower than the line allows.
    Formed("4831", "14:50", "marchandises", "VLB-HSE",
           rake("150 Z", 1) + rake("T", 11, 8, 18) + rake("Tb", 7, 3, 16) + rake("K", 15, 6, 15)
           + rake("Kf", 4, 2, 12) + rake("M", 2)),
    Formed("109", "20:35", "express", "PSV-VLB",
           rake("231 W", 1) + rake("Dd", 1) + rake("A8", 1, 2) + rake("B9", 1, 3) + rake("C10", 1, 5)),
    # A lever left at "loaded" on an empty wagon would lock its wheels.
    Formed("47388", "23:50", "MA100", "VLB-MLZ",
           rake("E 2600", 1) + rake("Eaos", 17, 5, 0) + rake("Eaos", 22, 1, 0, lever="loaded")
           + rake("Eaos", 23, 8, 0)),
]
_TOMORROW = [
    Formed("41210", "05:40", "ME120", "VLB-PSV",
           rake("E 4100", 6) + rake("Sgnss", 15, 13, 30)),
    # An exceptional consignment, slow and with no brake of its own.
    Formed("73001", "08:00", "MA100", "PSV-VLB",
           rake("D 7500", 3) + rake("Res", 6, 3, 0)
           + rake("Uaai", 1, 1, 80, exceptional="Transformateur, avis 27-014") + rake("Res", 9, 5, 0)),
    # The book rfn has no table for the pass, and refuses to guess one.
    Formed("60710", "10:30", "MA80", "VLB-HSE",
           rake("D 7500", 4) + rake("Roos", 4, 8, 0)),
    # Too few brakes in its second half to hold it on the pass.
    Formed("4835", "12:15", "marchandises", "VLB-HSE",
           rake("150 Z", 2) + rake("K", 21, 12, 12) + rake("Tb", 10, 11, 18) + rake("M", 3)),
    Formed("4102", "15:40", "messageries", "PSV-VLB",
           rake("141 V", 2) + rake("HI", 1, 12, 10) + rake("M", 4)),
    # It meets the temporary limit before Crévanne.
    Formed("60554", "17:25", "MA80", "VLB-SAB",
           rake("D 630", 1) + rake("Falns", 13, 10, 0)),
    # Sound as far as the border, and too long for the line beyond it.
    Formed("44122", "18:20", "MA100", "VLB-CEV",
           rake("E 4100", 9) + rake("Habbiins", 9, 20, 20) + rake("Sgnss", 40, 7, 0)),
    # Chlorine stands beside explosives.
    Formed("52320", "18:55", "MA100", "PSV-VLB",
           rake("E 4100", 10) + rake("Hbbins", 2, 2, 0) + rake("Zags", 3, 1, 44, **CHLORINE)
           + rake("Hbbins", 4, 1, 12, **EXPLOSIVES) + rake("Hbbins", 5, 3, 0)),
    # Still being formed.
    Formed("47315", "19:30", "MA100", "VLB-PSV",
           rake("E 4100", 7)),
]
# fmt: on
_ISSUED = ("41210", "4712", "52304", "47302")
_TESTED = (*_ISSUED, "47330", "109")
_ACCEPTED = ("41210", "47302")
_LENGTHENED = "47302"


def load(agent: User, today: datetime.date, driver: User | None = None) -> None:
    test = BrakeTestRecord(kind="complet", applied_by="conducteur", watched_by="agent de formation")
    for train in _TODAY:
        train_id = create_train(agent, train.on(today)).stored.pk
        if train.number in _TESTED:
            record_test(agent, train_id, None, test)
        if train.number in _ISSUED:
            bulletin = issue(agent, train_id, settings_confirmed=True)
            if driver and train.number in _ACCEPTED:
                accept(driver, bulletin)
        if train.number == _LENGTHENED:
            longer = train._replace(vehicles=train.vehicles + rake("Habbiins", 7, 2, 30))
            replace_train(agent, train_id, None, longer.on(today))
    for train in _TOMORROW:
        create_train(agent, train.on(today + datetime.timedelta(days=1)))
