"""Plans that put the protective distance between explosives and the goods that they must stand apart from."""

from collections.abc import Iterator

from regles.engine.counting import Counted
from regles.engine.remedies.plan import Plan
from regles.engine.remedies.trial import Trial
from regles.engine.rules.dangerous_goods import DangerousGoodsRules, goods_in, goods_of, too_close


def kept_apart(trial: Trial, rules: DangerousGoodsRules) -> Iterator[Plan]:
    order = trial.assessment.vehicles
    vehicles = [item.vehicle for item in order]
    goods = goods_in(vehicles, rules)
    if both := [index for index, each in goods.items() if each.is_explosive and each.is_kept_from_explosives]:
        yield trial.plan.setting_off(trial.listed(order[index]) for index in both)
        return
    pairs = list(too_close(vehicles, goods, rules))
    if not pairs:
        return
    for new in (*_parted(order, min(pairs[0]), max(pairs[0]), rules), *_gathered(order, rules)):
        yield trial.plan.reordered(map(trial.listed, new))
    for side in zip(*pairs, strict=True):
        yield trial.plan.setting_off(trial.listed(order[index]) for index in side)


def _is_plain(item: Counted, rules: DangerousGoodsRules) -> bool:
    goods = goods_of(item.vehicle, rules)
    return item.vehicle.markings.kind != "locomotive" and not (goods.is_explosive or goods.is_kept_from_explosives)


def _parted(order: list[Counted], first: int, last: int, rules: DangerousGoodsRules) -> Iterator[list[Counted]]:
    """The nearest plain wagons from behind, or from ahead, or from either, put between these two indices."""
    ahead, behind = ([item for item in side if _is_plain(item, rules)] for side in (order[:first][::-1], order[last:]))
    for donors in (behind, ahead, ahead + behind):
        if moved := _enough_of(donors, order[first + 1 : last], rules):
            new = [item for item in order if item not in moved]
            at = new.index(order[last])
            yield [*new[:at], *moved, *new[at:]]


def _gathered(order: list[Counted], rules: DangerousGoodsRules) -> Iterator[list[Counted]]:
    """All the explosives at the tail, behind the rearmost plain wagons. It suits a train with many pairs."""
    explosives = [item for item in order if goods_of(item.vehicle, rules).is_explosive]
    if screen := _enough_of([item for item in reversed(order) if _is_plain(item, rules)], [], rules):
        last = {item.position for item in (*screen, *explosives)}
        yield [*(item for item in order if item.position not in last), *reversed(screen), *explosives]


def _enough_of(donors: list[Counted], between: list[Counted], rules: DangerousGoodsRules) -> list[Counted]:
    """One that is enough alone, or else the first few. None where all of them aren't enough."""
    choices = [*([item] for item in donors), *(donors[:count] for count in range(2, len(donors) + 1))]
    return next((each for each in choices if rules.are_enough_between([it.vehicle for it in between + each])), [])
