"""The whole yard, and whether a bulletin is true of it."""

import datetime
from dataclasses import dataclass, field

from tests.yard_model.physical import line, pipe
from tests.yard_model.physical.braking import SHIPPED_PERCENTS, index_speed_kmh
from tests.yard_model.physical.stock import Wagon
from tests.yard_model.physical.train import LONGEST_RUN, Train


@dataclass(frozen=True)
class Paper:
    """What a bulletin tells its driver."""

    reference: str
    train_id: int
    leg: int
    vehicles: tuple[str, ...]
    wagons_braked_t: tuple[float, ...]
    sections: tuple[str, ...]
    speeds_kmh: tuple[int, ...]


@dataclass
class Yard:
    wagons: dict[str, Wagon]
    trains: dict[int, Train] = field(default_factory=dict)
    limits: list[line.Limit] = field(default_factory=list)
    books: list[tuple[datetime.date, dict[str, int]]] = field(default_factory=list)
    """The day from which each is in force and its percentages, in the order of publication."""
    retired: set[str] = field(default_factory=set)
    """Categories, and `rfn` for the whole book."""
    taken_back: set[str] = field(default_factory=set)
    """The references of the bulletins that were withdrawn or superseded."""

    def percents_at(self, moment):
        in_force = [percents for first_day, percents in self.books if first_day <= line.day_of(moment)]
        return [SHIPPED_PERCENTS, *in_force][-1]

    def is_barred(self, train):
        """Retired rules give no new bulletin, but they strand no train that has left."""
        return not train.left_at and bool({"rfn", train.makeup.category} & self.retired)

    def braked_t(self, train, leg):
        return [each.braked_t(self.wagons[each.number]) for each in train.makeup.wagons_on(leg)]

    def braking(self, train, leg):
        wagons = train.makeup.wagons_on(leg)
        return [each.number for each, braked_t in zip(wagons, self.braked_t(train, leg), strict=True) if braked_t]

    def speeds_kmh(self, train, leg, now):
        """The most that the rules allow on each section of the leg."""
        makeup = train.makeup
        masses_t = [each.mass_t for each in makeup.wagons_on(leg)]
        percents = train.kept_percents or self.percents_at(train.leaves_at(now))
        own = index_speed_kmh(makeup.category, percents, masses_t, self.braked_t(train, leg))
        days = line.day_of(min(makeup.planned, train.departure)), line.day_of(train.leaves_at(now) + LONGEST_RUN)
        return tuple(min(own, line.line_speed_kmh(each, self.limits, *days)) for each in makeup.sections_on(leg))

    def unfit(self, train, leg, now):
        """Why the train may not run at any speed, however well it was tested."""
        makeup, braked_t = train.makeup, self.braked_t(train, leg)
        faults = {
            "the train has ended": train.has_ended(now),
            "the route is not a path": not line.is_a_path(makeup.route),
            "a cock is closed": any(each.cock_closed for each in makeup.wagons_on(leg)[:-1]),
            "the tail is unbraked": not braked_t[-1],
            "the tail is unbraked after turning back": line.turns_back(makeup.sections_on(leg)) and not braked_t[0],
            "it meets no index": not all(self.speeds_kmh(train, leg, now)),
        }
        return [fault for fault, is_so in faults.items() if is_so]

    def untested(self, train, leg, now):
        # Nobody can test a train at a place that it has not set out for.
        tests = [each for each in train.tests if each.leg == 1 or (leg == 2 and each.recorded_at >= train.departure)]
        events = [each for each in train.events if each.from_leg <= leg]
        counted = {number: self._touched_at(train, number) for number in self.braking(train, leg)}
        return list(pipe.untested(events, tests, counted, train.leaves_at(now)))

    def untrue(self, paper, now):
        """Why a driver must not rely on this bulletin."""
        train, leg = self.trains[paper.train_id], paper.leg
        makeup = train.makeup
        if paper.reference in self.taken_back:
            return ["it was withdrawn or superseded"]
        if paper.vehicles != (makeup.locomotive, *(each.number for each in makeup.wagons_on(leg))):
            return ["it lists other vehicles"]
        if paper.sections != makeup.sections_on(leg):
            return ["it lists other sections"]
        faults = self.unfit(train, leg, now) + self.untested(train, leg, now)
        if _exceeds(paper.wagons_braked_t, self.braked_t(train, leg)):
            faults.append("it counts more than a brake gives")
        if _exceeds(paper.speeds_kmh, allowed := self.speeds_kmh(train, leg, now)):
            faults.append(f"it allows {paper.speeds_kmh} km/h, and the rules {allowed}")
        return faults

    def _touched_at(self, train, number):
        """When the wagon joined or left in another train, or its brake was put back, repaired or isolated anywhere."""
        moments = [train.formed_at, self.wagons[number].repaired_at or train.formed_at]
        moments += [each.at for each in train.events if each.number == number]
        for other in self.trains.values():
            moments += [each.at for each in other.events if (each.what, each.number) == ("isolated", number)]
            has_left_first = other.left_at and not (train.left_at and train.left_at <= other.left_at)
            if has_left_first and number in other.left_with:
                moments.append(other.left_at)
        return max(moments)


def _exceeds(printed, real):
    return any(one > other for one, other in zip(printed, real, strict=True))
