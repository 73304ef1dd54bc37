"""The demo's planned trains, and a fortnight of nightly runs over them."""

import datetime
from typing import Any

from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.demo.stock import rake, report_defect
from bulletin.demo.trains import DIESEL, Formed
from bulletin.register.changes import clear_defect
from bulletin.timetables import runs
from bulletin.timetables.changes import save_plans
from bulletin.timetables.chart import NIGHTS
from bulletin.timetables.models import Plan, Run
from bulletin.timetables.nights import due_at
from bulletin.timetables.records import PlanRecord
from vehicles.models import Defect
from vehicles.reading.validation import validate

JOURNEY = datetime.timedelta(hours=2, minutes=40)
# Nights of the fortnight, from 1.
_LOCOMOTIVE_FAILS, _LOCOMOTIVE_IS_MENDED = 5, 8


def _of(code: str, count: int = 1, load_t: int | None = None, **settings: object) -> list[dict[str, Any]]:
    """Vehicles planned by type."""
    return [{"type": code, "count": count, **({} if load_t is None else {"load_kg": load_t * 1000}), **settings}]


def _shuttle(load_t: int) -> list[dict[str, Any]]:
    return rake("E 4100", 10) + rake("Shimmns", 20, 14, load_t)


_ELECTRIC, _DIESEL = _of("E 4100"), _of("D 7500")
_PLANS = [
    Formed("41100", "04:10", "ME120", "VLB-PSV", _ELECTRIC + _of("Sgnss", 14, 32)),
    Formed("41101", "08:30", "ME120", "PSV-VLB", _ELECTRIC + _of("Sgnss", 14, 26)),
    Formed("41120", "19:45", "ME100", "VLB-PSV", _ELECTRIC + _of("Sgnss", 12, 44) + _of("Sggmrss", 5, 70), "LL"),
    Formed("41121", "23:20", "ME100", "PSV-VLB", _ELECTRIC + _of("Habbiins", 18, 36), "LL"),
    # Braked between 57 and 60 %: these fall if a draft of the book asks more of an MA100.
    Formed("47400", "05:15", "MA100", "VLB-PSV", _ELECTRIC + _of("Tagnpps", 20, 68)),
    Formed("47402", "12:40", "MA100", "VLB-PSV", _ELECTRIC + _of("Falns", 20, 65)),
    Formed("47404", "21:05", "MA100", "VLB-MLZ", _DIESEL + _of("Falns", 9, 65) + _of("Tagnpps", 12, 68)),
    Formed("47401", "10:00", "MA100", "PSV-VLB", _ELECTRIC + _of("Tagnpps", 20, 0)),
    Formed("47403", "17:10", "MA100", "PSV-VLB", _ELECTRIC + _of("Falns", 20, 0)),
    Formed("52310", "06:50", "MA100", "PSV-VLB", _ELECTRIC + _of("Zacns", 18, 60, **DIESEL)),
    Formed("52311", "14:25", "MA100", "VLB-PSV", _ELECTRIC + _of("Zacns", 18, 0)),
    # One rake makes four trips a day, so one defect in it stops them all.
    Formed("48000", "03:30", "MA100", "PSV-VLB", _shuttle(62)),
    Formed("48001", "08:15", "MA100", "VLB-PSV", _shuttle(0)),
    Formed("48002", "13:00", "MA100", "PSV-VLB", _shuttle(62)),
    Formed("48003", "17:45", "MA100", "VLB-PSV", _shuttle(0)),
    # These two count on the same locomotive at the same time.
    Formed("60430", "09:20", "MA90", "VLB-MLZ", rake("D 7500", 8) + _of("Res", 6, 35) + _of("Hbbins", 5, 14)),
    Formed("60432", "10:50", "MA90", "VLB-PSV", rake("D 7500", 8) + _of("Uacns", 10, 64)),
    Formed("60560", "07:35", "MA80", "PSV-SAB", _of("D 630") + _of("Falns", 12, 0)),
    Formed("60720", "11:10", "MA80", "VLB-HSE", _DIESEL + _of("Roos", 10, 0)),
    # It crosses into the Czech book's network.
    Formed("44130", "13:35", "MA100", "VLB-CEV", _ELECTRIC + _of("Sgnss", 16, 36)),
    Formed("4720", "06:05", "marchandises", "PSV-VLB", _of("141 V") + _of("K", 18, 12) + _of("T", 14, 18) + _of("M")),
    Formed("4840", "15:30", "marchandises", "VLB-HSE", _of("150 Z") + _of("T", 14, 18) + _of("K", 4, 14) + _of("M")),
    Formed("111", "18:00", "express", "VLB-PSV", _of("231 W") + _of("Dd") + _of("B9", 3) + _of("C10", 6)),
]
# Too long for the line at first, then shortened.
_TOO_LONG = Formed("47450", "22:15", "MA100", "VLB-PSV", _ELECTRIC + _of("Habbiins", 37, 0))
_SHORTENED = _TOO_LONG._replace(vehicles=_ELECTRIC + _of("Habbiins", 30, 0))


def _plan(train: Formed, first_day: datetime.date) -> PlanRecord:
    arrival = (datetime.datetime.fromisoformat(f"{first_day}T{train.time}") + JOURNEY).time()
    times = {"first_day": first_day, "departure": train.time, "arrival": arrival}
    return validate(PlanRecord, {**train.heading(), **times, "vehicles": train.vehicles})


def load(planner: User, today: datetime.date) -> None:
    save_plans(planner, [_plan(train, _nights(today)[0]) for train in (*_PLANS, _TOO_LONG)])


def run_nightly(planner: User, agent: User, today: datetime.date) -> None:
    """The report's chart gets its bars, and the last run has trains that newly fail, are cured, and still fail."""
    nights = _nights(today)
    for rank, night in enumerate(nights, start=1):
        if rank == _LOCOMOTIVE_FAILS:
            report_defect(agent, "D 7500", 8, "brake", "Robinet de frein à remplacer")
        if rank == _LOCOMOTIVE_IS_MENDED:
            clear_defect(agent, Defect.objects.latest("pk"))
        if night == today:
            report_defect(agent, "Shimmns", 33, "brake", "Fuite au cylindre de frein")
            save_plans(planner, [_plan(_SHORTENED, nights[0])])
        run = runs.wait(runs.start_run(None, runs.coming_days(night), night=night), here=True)
        # Each is dated as if it had run on its own night.
        at = min(due_at(night), timezone.now())
        Run.objects.filter(pk=run.pk).update(started_at=at, moved_at=at, ended_at=at)
        Plan.objects.filter(stored_at__gt=at).update(stored_at=at)


# The name under which it was released.
run_twice = run_nightly


def _nights(today: datetime.date) -> list[datetime.date]:
    return [today - datetime.timedelta(days=ago) for ago in reversed(range(NIGHTS))]
