"""What to try next on a train: the ways to cure one of its faults, the most basic first."""

from collections.abc import Callable, Iterator, Sequence

from regles.engine.counting import Counted
from regles.engine.figures import VehiclesFigure
from regles.engine.remedies import handles, shunting
from regles.engine.remedies.plan import Plan, Setting
from regles.engine.remedies.trial import Trial, Trials
from vehicles.markings import KG_PER_TONNE

Plans = Iterator[Plan | None]
Enough = Callable[[Trial], bool]

_BEYOND_THE_YARD = frozenset({"no-locomotive", "route-broken", "book-retired", "vehicle-unknown"})
_UNFIT = frozenset({"number-invalid", "overloaded", "braked-weight-implausible"})
_WRONG_REGIME = frozenset({"regime-not-allowed", "regime-unavailable"})
_TOO_BIG = frozenset({"too-long", "table-missing"})
_UNDERBRAKED = frozenset({"braking-insufficient", "derive-insufficient"})
_SLOWED = frozenset({"index-lowered", "speed-reduced"})
_OF_ORDER = frozenset({"tail-unbraked", "unbraked-run", "derive-second-half"})


def propose(trial: Trial, trials: Trials) -> Plans:
    """Faults that change what is counted come before those of weight, and those of order last."""
    if trial.assessment.verdict != "refused":
        yield from _faster(trial, trials)
        return
    for codes, cure in _CURES:
        if not trial.codes.isdisjoint(codes):
            yield from cure(trial, trials)
            return


def _rid_of(codes: frozenset[str]) -> Enough:
    return lambda trial: trial.codes.isdisjoint(codes)


def _fewest_settings(trial: Trial, trials: Trials, settings: Sequence[Setting], enough: Enough) -> Plan:
    """All of them where even that isn't enough: they may still spare a wagon."""
    found = trials.fewest(len(settings), lambda count: trial.plan.setting(settings[:count]), enough)
    return found or trial.plan.setting(settings)


def _fewest_off(trial: Trial, trials: Trials, items: Sequence[Counted], enough: Enough) -> Plan | None:
    most = min(len(items), len(trial.hauled) - 1)
    return trials.fewest(most, lambda count: trial.plan.setting_off(map(trial.listed, items[:count])), enough)


def _worst_braked(trial: Trial) -> list[Counted]:
    """By how far each falls short of the train's own ratio, the rearmost of equals first."""
    hauled = trial.hauled
    braked_t, mass_kg = sum(item.braked_t for item in hauled) + 1, sum(item.gross_kg for item in hauled)
    return sorted(hauled, key=lambda item: (item.braked_t * mass_kg - braked_t * item.gross_kg, -item.position))


def _fewest_braked_axles(trial: Trial) -> list[Counted]:
    return sorted(trial.hauled, key=lambda item: (item.braked_axles - item.vehicle.markings.axles, -item.position))


def _heaviest(trial: Trial) -> list[Counted]:
    return sorted(trial.hauled, key=lambda item: (-item.gross_kg, -item.position))


def _unfit(trial: Trial, trials: Trials) -> Plans:
    order = trial.plan.order
    repeats = [order[found.positions[-1] - 1] for found in trial.faults if found.code == "number-duplicate"]
    yield trial.plan.setting_off([*trial.named(_UNFIT), *repeats])


def _traction(trial: Trial, trials: Trials) -> Plans:
    yield shunting.locomotives_first(trial)


def _pipe(trial: Trial, trials: Trials) -> Plans:
    no_pipe = [trial.listed(item) for item in trial.hauled if item.vehicle.markings.brake.device == "none"]
    yield trial.plan.setting(handles.cocks_opened(trial)).setting_off(no_pipe)


def _levers(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.levers(trial, "lever-too-high"))


def _regimes(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.regimes_righted(trial))
    yield from handles.other_brakings(trial)
    yield from handles.as_goods(trial)


def _mix(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.mix_reduced(trial))
    yield from handles.locomotives_switched(trial)
    yield from handles.other_brakings(trial)


def _head(trial: Trial, trials: Trials) -> Plans:
    yield shunting.braked_locomotive_first(trial)
    yield from handles.other_brakings(trial)
    yield trial.plan.setting_off(trial.named(["head-unbraked"]))


def _locomotives(trial: Trial, trials: Trials) -> Plans:
    yield from shunting.dead_locomotives_moved(trial)
    yield _fewest_off(trial, trials, shunting.dead_locomotives(trial), _rid_of(frozenset({"too-many-locomotives"})))


def _loads(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.levers(trial, "lever-too-low"))
    yield from handles.as_goods(trial)
    yield trial.plan.setting_off(trial.named(["load-limit"]))


def _mass(trial: Trial, trials: Trials, enough: Enough | None = None) -> Plans:
    """An index may allow more in LL, or with every hauled vehicle on bogies."""
    enough = enough or _rid_of(frozenset({"too-heavy"}))
    yield _fewest_off(trial, trials, _heaviest(trial), enough)
    yield _fewest_off(trial, trials, trial.hauled[::-1], enough)
    yield trial.plan.setting_off(trial.listed(item) for item in trial.hauled if not item.vehicle.markings.bogies)
    yield from handles.other_brakings(trial)


def _size(trial: Trial, trials: Trials) -> Plans:
    enough = _rid_of(_TOO_BIG)
    yield _fewest_off(trial, trials, trial.hauled[::-1], enough)
    longest = sorted(trial.hauled, key=lambda item: (-item.vehicle.markings.length_m, -item.position))
    yield _fewest_off(trial, trials, longest, enough)
    yield trial.plan.setting_off(trial.named(["too-long"]))


def _weight(trial: Trial, trials: Trials, enough: Enough | None = None) -> Plans:
    enough = enough or _rid_of(_UNDERBRAKED)
    yield _fewest_settings(trial, trials, handles.levers(trial, "lever-too-low"), enough)
    if "derive-insufficient" in trial.codes:
        held = _rid_of(frozenset({"derive-insufficient"}))
        yield _fewest_settings(trial, trials, handles.screw_brakes(trial, trial.hauled), held)
    yield from handles.locomotives_switched(trial)
    yield from handles.other_brakings(trial)
    yield from handles.as_goods(trial)
    if trial.assessment.sections[0].method == "arret-derive" or trial.assessment.verdict != "refused":
        # A braked tail brings back the forfait.
        for order in trial.assessment.orders:
            if shunting.loose_tail(order):
                yield from shunting.tail_braked(trial, order)
    if trial.assessment.sections[0].method == "axles":
        yield _fewest_off(trial, trials, _fewest_braked_axles(trial), enough)
    yield _fewest_off(trial, trials, _worst_braked(trial), enough)
    yield _fewest_off(trial, trials, trial.hauled[::-1], enough)


def _tail(trial: Trial, trials: Trials) -> Plans:
    for order in trial.assessment.orders:
        if loose := shunting.loose_tail(order):
            yield from shunting.tail_braked(trial, order)
            yield _fewest_settings(
                trial, trials, handles.screw_brakes(trial, loose), _rid_of(frozenset({"tail-unbraked"}))
            )
            yield trial.plan.setting_off(map(trial.listed, loose))


def _runs(trial: Trial, trials: Trials, most_units: int | None = None) -> Plans:
    if most_units is None:
        limits = [found.citation for found in trial.faults if found.code == "unbraked-run"]
        most_units = min(limit.value for limit in limits if isinstance(limit, VehiclesFigure))
    for order in trial.assessment.orders:
        yield shunting.runs_split(trial, order, most_units)
        yield shunting.runs_shortened(trial, order, most_units)


def _second_half(trial: Trial, trials: Trials) -> Plans:
    half_of = trial.assessment.second_half
    order = min(trial.assessment.orders, key=lambda order: sum(item.derive_t for item in half_of(order)))
    half, enough = half_of(order), _rid_of(frozenset({"derive-second-half"}))
    in_half = set(map(trial.listed, half))
    low = [setting for setting in handles.levers(trial, "lever-too-low") if setting[0] in in_half]
    yield _fewest_settings(trial, trials, low, enough)
    yield _fewest_settings(trial, trials, handles.screw_brakes(trial, half), enough)
    yield trials.fewest(*shunting.strongest_put_last(trial, order), enough)
    yield trials.fewest(*shunting.rear_strengthened(trial, order), enough)
    yield _fewest_off(trial, trials, _worst_braked(trial), enough)


def _faster(trial: Trial, trials: Trials) -> Plans:
    """For a train that may run: the least that gains any speed, and the least that lifts the restriction."""
    if "vehicle-speed" in trial.codes:
        yield trial.plan.setting_off(trial.named(["vehicle-speed"]))
    if trial.codes.isdisjoint(_SLOWED):
        return

    def gains(other: Trial) -> bool:
        # A refusal that shunting cures hides the speeds; the search comes back here if they haven't risen.
        return other.codes <= _OF_ORDER if other.assessment.verdict == "refused" else not trial.as_fast_as(other)

    def lifts(other: Trial) -> bool:
        return gains(other) and other.codes.isdisjoint(_SLOWED)

    train = trial.assessment.train
    if train.book.indices and (index := train.book.indices.categories.get(train.category)):
        yield from _runs(trial, trials, index.unbraked_run.value)
        yield from shunting.dead_locomotives_moved(trial)
        if index.hauled and sum(item.gross_kg for item in trial.hauled) > KG_PER_TONNE * index.hauled.plain.value:
            yield from _mass(trial, trials, gains)
    yield from _weight(trial, trials, gains)
    yield from _weight(trial, trials, lifts)


_CURES: list[tuple[frozenset[str], Callable[[Trial, Trials], Plans]]] = [
    (_BEYOND_THE_YARD, lambda trial, trials: iter(())),
    (_UNFIT | {"number-duplicate"}, _unfit),
    (frozenset({"not-covered"}), _traction),
    (frozenset({"pipe-broken"}), _pipe),
    (frozenset({"lever-too-high"}), _levers),
    (_WRONG_REGIME, _regimes),
    (frozenset({"regime-mix"}), _mix),
    (frozenset({"head-unbraked"}), _head),
    (frozenset({"too-many-locomotives"}), _locomotives),
    (frozenset({"load-limit"}), _loads),
    (frozenset({"too-heavy"}), _mass),
    (_TOO_BIG, _size),
    (_UNDERBRAKED, _weight),
    (frozenset({"derive-second-half"}), _second_half),
    (frozenset({"unbraked-run"}), _runs),
    (frozenset({"tail-unbraked"}), _tail),
]
