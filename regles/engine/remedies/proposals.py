"""What to try next on a train: the ways to cure one of its faults, the most basic first."""

from collections.abc import Callable, Iterator, Sequence

from regles.engine.braking.measures import worst_braked_first
from regles.engine.codes import Code, Cure, Trait, codes_with
from regles.engine.counting import Counted
from regles.engine.figures import VehiclesFigure
from regles.engine.remedies import goods, handles, shunting
from regles.engine.remedies.plan import Plan, Setting
from regles.engine.remedies.trial import Trial, Trials
from vehicles.markings import KG_PER_TONNE

Plans = Iterator[Plan | None]
Enough = Callable[[Trial], bool]

_SLOWED = codes_with(Trait.SLOWED_BY_BRAKES)
_CURED_BY_SHUNTING = codes_with(Trait.CURED_BY_SHUNTING)


def propose(trial: Trial, trials: Trials) -> Plans:
    """For a refused train, the plans of the first cure that any of its errors has."""
    if trial.assessment.verdict != "refused":
        yield from _faster(trial, trials)
    elif cures := [code.cure for code in trial.codes if code.cure]:
        yield from PLANS[min(cures, key=lambda cure: cure.value)](trial, trials)


def _rid_of(*codes: Code) -> Enough:
    return lambda trial: trial.codes.isdisjoint(codes)


def _cured_by(cure: Cure) -> Enough:
    return lambda trial: all(code.cure is not cure for code in trial.codes)


def _fewest_settings(trial: Trial, trials: Trials, settings: Sequence[Setting], enough: Enough) -> Plan:
    """All of them where even that isn't enough: they may still spare a wagon."""
    found = trials.fewest(len(settings), lambda count: trial.plan.setting(settings[:count]), enough)
    return found or trial.plan.setting(settings)


def _fewest_off(trial: Trial, trials: Trials, items: Sequence[Counted], enough: Enough) -> Plan | None:
    most = min(len(items), len(trial.hauled) - 1)
    return trials.fewest(most, lambda count: trial.plan.setting_off(map(trial.listed, items[:count])), enough)


def _heaviest(trial: Trial) -> list[Counted]:
    return sorted(trial.hauled, key=lambda item: (-item.gross_kg, -item.position))


def _nothing(trial: Trial, trials: Trials) -> Plans:
    yield from ()


def _vehicles_set_off(trial: Trial, trials: Trials) -> Plans:
    """Every vehicle that the finding names; but of one that is listed twice, only the repeat."""
    named = [
        found.positions[-1:] if found.code is Code.NUMBER_DUPLICATE else found.positions
        for found in trial.faults
        if found.code.cure is Cure.SET_OFF_THE_VEHICLE
    ]
    yield trial.plan.setting_off(trial.plan.order[position - 1] for positions in named for position in positions)


def _traction(trial: Trial, trials: Trials) -> Plans:
    yield shunting.locomotives_first(trial)


def _pipe(trial: Trial, trials: Trials) -> Plans:
    no_pipe = [trial.listed(item) for item in trial.hauled if item.vehicle.markings.brake.device == "none"]
    yield trial.plan.setting(handles.cocks_opened(trial)).setting_off(no_pipe)


def _levers(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.levers(trial, Code.LEVER_TOO_HIGH))


def _regimes(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.regimes_righted(trial))
    yield from handles.other_brakings(trial)
    yield from handles.slower_categories(trial)


def _mix(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.mix_reduced(trial))
    yield from handles.locomotives_switched(trial)
    yield from handles.other_brakings(trial)


def _head(trial: Trial, trials: Trials) -> Plans:
    yield shunting.braked_locomotive_first(trial)
    yield from handles.other_brakings(trial)
    yield trial.plan.setting_off(trial.named(codes_with(Cure.BRAKE_THE_HEAD)))


def _locomotives(trial: Trial, trials: Trials) -> Plans:
    yield from shunting.dead_locomotives_moved(trial)
    yield _fewest_off(trial, trials, shunting.dead_locomotives(trial), _cured_by(Cure.MOVE_DEAD_LOCOMOTIVES))


def _loads(trial: Trial, trials: Trials) -> Plans:
    yield trial.plan.setting(handles.levers(trial, Code.LEVER_TOO_LOW))
    yield from handles.slower_categories(trial)
    yield trial.plan.setting_off(trial.named(codes_with(Cure.BRAKE_FOR_THE_LOAD)))


def _enough_set_off(trial: Trial, trials: Trials) -> Plans:
    named, enough = set(trial.named(codes_with(Cure.SET_OFF_ENOUGH))), _cured_by(Cure.SET_OFF_ENOUGH)
    from_the_tail = trial.hauled[::-1]
    most_units_first = sorted(from_the_tail, key=lambda item: -item.vehicle.markings.units)
    for ranked in (worst_braked_first(trial.hauled), most_units_first):
        yield _fewest_off(trial, trials, [item for item in ranked if trial.listed(item) in named], enough)
    yield from handles.other_brakings(trial)


def _mass(trial: Trial, trials: Trials, enough: Enough | None = None) -> Plans:
    """An index may allow more in LL, or with every hauled vehicle on bogies."""
    enough = enough or _cured_by(Cure.LIGHTEN)
    yield _fewest_off(trial, trials, _heaviest(trial), enough)
    yield _fewest_off(trial, trials, trial.hauled[::-1], enough)
    yield trial.plan.setting_off(trial.listed(item) for item in trial.hauled if not item.vehicle.markings.bogies)
    yield from handles.other_brakings(trial)


def _size(trial: Trial, trials: Trials) -> Plans:
    enough = _cured_by(Cure.SHORTEN)
    yield _fewest_off(trial, trials, trial.hauled[::-1], enough)
    longest = sorted(trial.hauled, key=lambda item: (-item.vehicle.markings.length_m, -item.position))
    yield _fewest_off(trial, trials, longest, enough)
    yield trial.plan.setting_off(trial.named(codes_with(Cure.SHORTEN)))
    # Each regime may have its own greatest length.
    if trial.assessment.train.method.is_slowed_by_mixed_regimes:
        yield from handles.one_regime(trial)
        yield from handles.other_brakings(trial)


def _weight(trial: Trial, trials: Trials, enough: Enough | None = None) -> Plans:
    enough = enough or _cured_by(Cure.GAIN_BRAKED_WEIGHT)
    yield _fewest_settings(trial, trials, handles.levers(trial, Code.LEVER_TOO_LOW), enough)
    if Code.DERIVE_INSUFFICIENT in trial.codes:
        held = _rid_of(Code.DERIVE_INSUFFICIENT)
        yield _fewest_settings(trial, trials, handles.screw_brakes(trial, trial.hauled), held)
    yield from handles.locomotives_switched(trial)
    yield from handles.one_regime(trial)
    yield from handles.other_brakings(trial)
    yield from handles.slower_categories(trial)
    if trial.assessment.sections[0].has_derive or trial.assessment.verdict != "refused":
        # A braked tail brings back the forfait.
        for order in trial.assessment.orders:
            if shunting.loose_tail(order):
                yield from shunting.tail_braked(trial, order)
    for weakest_first in trial.assessment.train.method.weakest_first(trial.hauled):
        yield _fewest_off(trial, trials, weakest_first, enough)
    yield _fewest_off(trial, trials, trial.hauled[::-1], enough)


def _tail(trial: Trial, trials: Trials) -> Plans:
    for order in trial.assessment.orders:
        if loose := shunting.loose_tail(order):
            yield from shunting.tail_braked(trial, order)
            yield _fewest_settings(trial, trials, handles.screw_brakes(trial, loose), _cured_by(Cure.BRAKE_THE_TAIL))
            yield trial.plan.setting_off(map(trial.listed, loose))
    cited = [found.citation for found in trial.faults if found.code.cure is Cure.BRAKE_THE_TAIL]
    if counts := [rule.value for rule in cited if isinstance(rule, VehiclesFigure)]:
        yield from (shunting.braked_put_last(trial, order, max(counts)) for order in trial.assessment.orders)
        yield trial.plan.setting_off(trial.named(codes_with(Cure.BRAKE_THE_TAIL)))


def _runs(trial: Trial, trials: Trials) -> Plans:
    cited = [found.citation for found in trial.faults if found.code.cure is Cure.BREAK_UP_RUNS]
    if limits := [limit.value for limit in cited if isinstance(limit, VehiclesFigure)]:
        yield from _runs_within(trial, min(limits))


def _runs_within(trial: Trial, most_units: int) -> Plans:
    for order in trial.assessment.orders:
        yield shunting.runs_split(trial, order, most_units)
        yield shunting.runs_shortened(trial, order, most_units)


def _second_half(trial: Trial, trials: Trials) -> Plans:
    half_of = trial.assessment.second_half
    order = min(trial.assessment.orders, key=lambda order: sum(item.derive_t for item in half_of(order)))
    half, enough = half_of(order), _cured_by(Cure.STRENGTHEN_THE_REAR)
    in_half = set(map(trial.listed, half))
    low = [setting for setting in handles.levers(trial, Code.LEVER_TOO_LOW) if setting[0] in in_half]
    yield _fewest_settings(trial, trials, low, enough)
    yield _fewest_settings(trial, trials, handles.screw_brakes(trial, half), enough)
    yield trials.fewest(*shunting.strongest_put_last(trial, order), enough)
    yield trials.fewest(*shunting.rear_strengthened(trial, order), enough)
    yield _fewest_off(trial, trials, worst_braked_first(trial.hauled), enough)


def _goods(trial: Trial, trials: Trials) -> Plans:
    """By the rules of the first book on the way that finds the fault."""
    found = next(found for found in trial.faults if found.code.cure is Cure.KEEP_GOODS_APART)
    if rules := (found.book or trial.assessment.train.book).dangerous_goods:
        yield from goods.kept_apart(trial, rules)


def _faster(trial: Trial, trials: Trials) -> Plans:
    """For a train that may run: the least that gains any speed, and the least that lifts the restriction."""
    if Code.VEHICLE_SPEED in trial.codes:
        yield trial.plan.setting_off(trial.named([Code.VEHICLE_SPEED]))
    if trial.codes.isdisjoint(_SLOWED):
        return

    def gains(other: Trial) -> bool:
        # A refusal that shunting cures hides the speeds; the search comes back here if they haven't risen.
        return (
            other.codes <= _CURED_BY_SHUNTING if other.assessment.verdict == "refused" else not trial.as_fast_as(other)
        )

    def lifts(other: Trial) -> bool:
        return gains(other) and other.codes.isdisjoint(_SLOWED)

    train = trial.assessment.train
    conditions = train.method.conditions(train.category)
    if conditions.unbraked_run:
        yield from _runs_within(trial, conditions.unbraked_run.value)
    if conditions.head_locomotives:
        yield from shunting.dead_locomotives_moved(trial)
    if conditions.hauled and sum(item.gross_kg for item in trial.hauled) > KG_PER_TONNE * conditions.hauled.value:
        yield from _mass(trial, trials, gains)
    yield from _weight(trial, trials, gains)
    yield from _weight(trial, trials, lifts)


PLANS: dict[Cure, Callable[[Trial, Trials], Plans]] = {
    Cure.NONE_IN_THE_YARD: _nothing,
    Cure.SET_OFF_THE_VEHICLE: _vehicles_set_off,
    Cure.PUT_LOCOMOTIVES_FIRST: _traction,
    Cure.RESTORE_THE_PIPE: _pipe,
    Cure.TURN_LEVERS_DOWN: _levers,
    Cure.CHANGE_REGIMES: _regimes,
    Cure.BRAKE_LESS_IN_P: _mix,
    Cure.BRAKE_THE_HEAD: _head,
    Cure.MOVE_DEAD_LOCOMOTIVES: _locomotives,
    Cure.BRAKE_FOR_THE_LOAD: _loads,
    Cure.SET_OFF_ENOUGH: _enough_set_off,
    Cure.LIGHTEN: _mass,
    Cure.SHORTEN: _size,
    Cure.GAIN_BRAKED_WEIGHT: _weight,
    Cure.STRENGTHEN_THE_REAR: _second_half,
    Cure.BREAK_UP_RUNS: _runs,
    Cure.BRAKE_THE_TAIL: _tail,
    Cure.KEEP_GOODS_APART: _goods,
}
