"""Plans that need no shunting: levers, regimes, cocks, screw brakes, and the train's own braking or category."""

from collections.abc import Iterator

from regles.engine.codes import Code, Cure, codes_with
from regles.engine.counting import Counted, hauled_in_p
from regles.engine.figures import MassFigure
from regles.engine.remedies.plan import Plan, Setting
from regles.engine.remedies.trial import Trial
from vehicles.markings import KG_PER_TONNE


def levers(trial: Trial, code: Code) -> list[Setting]:
    """Each lever that this finding names put where it is due, the greatest gain first."""
    gains = []
    for position in sorted({at for found in trial.assessment.findings if found.code == code for at in found.positions}):
        item = trial.assessment.vehicles[position - 1]
        markings = item.vehicle.markings
        due = markings.brake.due_step(item.gross_kg)
        gain_kg = (markings.braked_kg(item.regime or "G", due, item.gross_kg) or 0) - KG_PER_TONNE * item.braked_t
        gains.append((gain_kg, trial.listed(item), markings.brake.levers[due]))
    return [(position, "lever", lever) for _, position, lever in sorted(gains, reverse=True)]


def cocks_opened(trial: Trial) -> list[Setting]:
    named = trial.named([Code.PIPE_BROKEN])
    closed = [trial.listed(item) for item in trial.assessment.vehicles if item.vehicle.pipe_closed_behind]
    return [(position, "pipe_closed_behind", False) for position in closed if position in named]


def regimes_righted(trial: Trial) -> list[Setting]:
    """Each brake in a wrong regime put in the right one, or isolated if it hasn't that."""
    named = set(trial.named(codes_with(Cure.CHANGE_REGIMES)))
    wanted_later = {item.position: item.wanted for item in trial.assessment.orders[-1]}
    settings: list[Setting] = []
    for item in trial.assessment.vehicles:
        position, brake = trial.listed(item), item.vehicle.markings.brake
        if position not in named:
            continue
        if brake.has(item.wanted) and item.wanted == wanted_later[item.position]:
            settings.append((position, "regime", item.wanted))
        elif item.wanted != wanted_later[item.position] or not brake.has(item.regime or "G"):
            # It changes at the reversal, or its own regime may be tolerated: the setting list will say.
            settings.append((position, "regime", None))
        else:
            settings.append((position, "brake_state", "isolated"))
    return settings


def mix_reduced(trial: Trial) -> list[Setting]:
    """Brakes taken out of P until the allowance holds: those that have G first, and the others from the head."""
    allowance = next(found.citation for found in trial.faults if found.code.cure is Cure.BRAKE_LESS_IN_P)
    in_p = [item for item in hauled_in_p(trial.assessment.vehicles) if item.vehicle.regime]
    excess_t = sum(item.braked_t for item in in_p) - (allowance.value if isinstance(allowance, MassFigure) else 0)
    settings: list[Setting] = []
    for item in sorted(in_p, key=lambda item: (0, -item.braked_t) if _has_g(item) else (1, item.position)):
        if excess_t <= 0:
            break
        excess_t -= item.braked_t
        position = trial.listed(item)
        settings.append((position, "regime", "G") if _has_g(item) else (position, "brake_state", "isolated"))
    return settings


def _has_g(item: Counted) -> bool:
    return item.vehicle.markings.brake.has("G")


def locomotives_switched(trial: Trial) -> Iterator[Plan]:
    """Where the rules leave the choice, the locomotives in G or in P. P+E is never offered: it may have failed."""
    if trial.assessment.train.method.locomotives_choose_regime:
        for regime in ("G", "P"):
            yield trial.plan.setting(
                (trial.listed(item), "regime", regime)
                for item in trial.assessment.vehicles
                if item.vehicle.working
                and item.acts
                and (item.regime == "G") != (regime == "G")
                and item.vehicle.markings.brake.has(regime)
            )


def one_regime(trial: Trial) -> Iterator[Plan]:
    """Where mixing G and P costs speed: the odd brakes turned, and then also those that can't be turned isolated."""
    for part in trial.assessment.parts:
        if not part.train.method.is_slowed_by_mixed_regimes:
            continue
        odd = [item for item in part.vehicles if item.acts and item.is_in_other_regime]
        turnable = [item for item in odd if item.vehicle.markings.brake.has(item.wanted)]
        turned = trial.plan.setting((trial.listed(item), "regime", item.wanted) for item in turnable)
        yield turned
        yield turned.setting(
            (trial.listed(item), "brake_state", "isolated")
            for item in odd
            if item not in turnable and not item.vehicle.working
        )


def screw_brakes(trial: Trial, among: list[Counted]) -> list[Setting]:
    """Those that would count if they were manned, the strongest first."""
    if not trial.assessment.train.method.counts_screw_brakes:
        return []
    idle = [item for item in among if not (item.braked_t or item.vehicle.hand_brake_manned)]
    idle.sort(key=lambda item: (-item.vehicle.screw_brake_t, -item.position))
    return [(trial.listed(item), "hand_brake_manned", True) for item in idle if item.vehicle.screw_brake_t]


def other_brakings(trial: Trial) -> Iterator[Plan]:
    """Another braking, in the first category downwards that allows it."""
    train = trial.assessment.train
    if trial.plan.train_changes:
        return
    for braking, category in train.method.other_brakings(train.category):
        if category != train.category:
            yield trial.plan.changing(("category", category), ("braking", braking))
        else:
            yield trial.plan if braking == trial.assessment.braking else trial.plan.changing(("braking", braking))


def slower_categories(trial: Trial) -> Iterator[Plan]:
    """The same vehicles, run in a slower category that another method judges."""
    train = trial.assessment.train
    for category in train.method.slower_alternatives(train.category, trial.assessment.vehicles):
        yield trial.plan.changing(("category", category))
