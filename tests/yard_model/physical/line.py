"""Four points in a row, A to D. A section is named by its ends, in the direction of travel."""

import datetime
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

SPEEDS_KMH = {"A-B": 120, "B-C": 120, "C-D": 90}


class Limit(NamedTuple):
    section: str
    speed_kmh: int
    day: datetime.date


def day_of(moment):
    return moment.astimezone(ZoneInfo("Europe/Paris")).date()


def is_a_path(route):
    return all(one[-1] == other[0] for one, other in pairwise(route))


def turns_back(route):
    return any(one == other[::-1] for one, other in pairwise(route))


def line_speed_kmh(section, limits, first_day, last_day):
    track = min(section, section[::-1])
    limited = [each.speed_kmh for each in limits if each.section == track and first_day <= each.day <= last_day]
    return min([SPEEDS_KMH[track], *limited])
