"""Remedies for a train that has lost a brake on its way."""

from dataclasses import replace

from regles.engine.assessing import Underway, assess
from regles.engine.remedies.remedy import Listing, Remedy
from regles.engine.remedies.search import best_cures
from regles.engine.remedies.trial import Trials
from regles.engine.result import Assessment
from regles.engine.train import Train, Vehicle, run_round

MOST_OFFERED = 3


def remedies_on_the_line(rest: Train, stopped: Assessment, turned: bool) -> list[Remedy]:
    """`rest` is the train as listed, over the sections that are left; `stopped` judges it with its handles as set.

    A mended train gets a new setting list, so each remedy names the handles that must move for it.
    Its `order` runs from the present head.
    """

    def judge(train: Train) -> Assessment:
        vehicles = [vehicle for vehicle in train.vehicles if isinstance(vehicle, Vehicle)]
        now = list(enumerate(vehicles, start=1))
        return assess(train, Underway(now, run_round(now, [vehicle.working for vehicle in vehicles]), turned))

    positions = [item.position for item in stopped.vehicles]
    set_anew = judge(replace(rest, vehicles=[rest.vehicles[position - 1] for position in positions]))
    as_set = [replace(item, position=rank) for rank, item in enumerate(stopped.vehicles, start=1)]
    trials = Trials(set_anew, replace(set_anew, vehicles=as_set), judge)
    cures = best_cures(trials, MOST_OFFERED) if set_anew.verdict == "refused" else [trials.start]
    return [Remedy.of(trial, Listing(rest, positions)) for trial in cures]
