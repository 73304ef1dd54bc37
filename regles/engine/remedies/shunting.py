"""Plans that change the order of a train. Each works on one of its orders: as it leaves, or after the reversal."""

from collections.abc import Callable, Iterator

from regles.engine.counting import Counted
from regles.engine.remedies.plan import Plan
from regles.engine.remedies.trial import Trial
from regles.engine.train import run_round


def _formed_as(trial: Trial, order: list[Counted], new: list[Counted]) -> Plan:
    """The plan under which `order` becomes `new`."""
    if order is trial.assessment.after_reversal:
        new = run_round(new, [item.vehicle.working for item in new])
    return trial.plan.reordered(trial.listed(item) for item in new)


def locomotives_first(trial: Trial) -> Plan:
    order = trial.assessment.vehicles
    return _formed_as(trial, order, sorted(order, key=lambda item: not item.vehicle.working))


def braked_locomotive_first(trial: Trial) -> Plan:
    order = trial.assessment.vehicles
    return _formed_as(trial, order, sorted(order, key=lambda item: not (item.vehicle.working and item.braked_t)))


def dead_locomotives(trial: Trial) -> list[Counted]:
    return [item for item in trial.hauled if item.vehicle.markings.kind == "locomotive"]


def dead_locomotives_moved(trial: Trial) -> Iterator[Plan]:
    """Gathered behind the working ones, or parted from them by a wagon."""
    order = trial.assessment.vehicles
    gathered = sorted(order, key=lambda item: (not item.vehicle.working, item.vehicle.markings.kind != "locomotive"))
    if dead := len(dead_locomotives(trial)):
        yield _formed_as(trial, order, gathered)
        working = len(order) - len(trial.hauled)
        gathered.insert(working, gathered.pop(min(working + dead, len(order) - 1)))
        yield _formed_as(trial, order, gathered)


def loose_tail(order: list[Counted]) -> list[Counted]:
    """The hauled vehicles behind the last that is braked."""
    start = len(order)
    while start and not (order[start - 1].braked_t or order[start - 1].vehicle.working):
        start -= 1
    return order[start:]


def tail_braked(trial: Trial, order: list[Counted]) -> Iterator[Plan]:
    """The nearest braked wagon put last. Where the order itself decides a regime, that one may not do: try a few."""
    donors = [item for item in reversed(order) if item.braked_t and not item.vehicle.working]
    for donor in donors[: 3 if trial.assessment.braking == "LL" else 1]:
        yield _formed_as(trial, order, [*(item for item in order if item is not donor), donor])


def braked_put_last(trial: Trial, order: list[Counted], count: int) -> Plan:
    """The rearmost braked wagons, this many of them, put at the tail."""
    last = [item for item in order if item.braked_t and not item.vehicle.working][-count:]
    return _formed_as(trial, order, [*(item for item in order if item not in last), *last])


def _overflow(order: list[Counted], most_units: int) -> int | None:
    """The index of the first vehicle that makes a run of unbraked ones too long."""
    units = 0
    for index, item in enumerate(order):
        units = 0 if item.braked_t else units + item.vehicle.markings.units
        if units > most_units:
            return index
    return None


def runs_split(trial: Trial, order: list[Counted], most_units: int) -> Plan:
    """A braked wagon put into each run that is too long, taken from where it leaves no gap."""
    new = list(order)
    for _ in order:
        at = _overflow(new, most_units)
        if at is None or new[at].vehicle.working:
            break
        spare = [
            index
            for index in range(1, len(new) - 1)
            if new[index].braked_t
            and not new[index].vehicle.working
            and (new[index + 1].braked_t or (new[index - 1].braked_t and not new[index - 1].vehicle.working))
        ]
        if not spare or new[at].vehicle.markings.units > most_units:
            break
        donor = min(spare, key=lambda index: abs(index - at))
        new.insert(at - (donor < at), new.pop(donor))
    return _formed_as(trial, order, new)


def runs_shortened(trial: Trial, order: list[Counted], most_units: int) -> Plan:
    left, off = list(order), []
    while (at := _overflow(left, most_units)) is not None and not left[at].vehicle.working:
        off.append(trial.listed(left.pop(at)))
    return trial.plan.setting_off(off)


def _halves(trial: Trial, order: list[Counted]) -> tuple[list[int], list[int]]:
    """The indices of the hauled vehicles in the first half, the strongest first, and of those in the second."""
    start = len(order) - len(trial.assessment.second_half(order))
    hauled = [index for index, item in enumerate(order) if not item.vehicle.working]
    front = sorted((index for index in hauled if index < start), key=lambda index: (-order[index].derive_t, -index))
    return front, [index for index in hauled if index >= start]


def strongest_put_last(trial: Trial, order: list[Counted]) -> tuple[int, Callable[[int], Plan]]:
    """How many strong front wagons gain anything at the tail, each pushing one out of the second half; and the plan."""
    front, rear = _halves(trial, order)

    def first(count: int) -> Plan:
        moved = set(front[:count])
        return _formed_as(trial, order, [order[index] for index in sorted(range(len(order)), key=moved.__contains__)])

    return sum(order[out].derive_t < order[strong].derive_t for out, strong in zip(rear, front, strict=False)), first


def rear_strengthened(trial: Trial, order: list[Counted]) -> tuple[int, Callable[[int], Plan]]:
    """How many exchanges of a weak rear wagon for a strong front one gain anything, and the plan for the first few."""
    front, rear = _halves(trial, order)
    rear.sort(key=lambda index: (order[index].derive_t, -index))
    pairs = [
        (weak, strong)
        for weak, strong in zip(rear, front, strict=False)
        if order[weak].derive_t < order[strong].derive_t
    ]

    def first(count: int) -> Plan:
        new = list(order)
        for weak, strong in pairs[:count]:
            new[weak], new[strong] = new[strong], new[weak]
        return _formed_as(trial, order, new)

    return len(pairs), first
