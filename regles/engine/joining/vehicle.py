"""The one function through which a vehicle reaches the engine, whichever door its train came by."""

from collections.abc import Sequence

from regles.engine.codes import Code
from regles.engine.document import VehicleEntry
from regles.engine.joining import brakes
from regles.engine.joining.accounts import Accounts
from regles.engine.train import Notice, UnknownVehicle, Vehicle
from vehicles.i18n import Message
from vehicles.markings import KG_PER_TONNE, DefectKind, Known, Markings, Registered
from vehicles.plausibility import implausibility

Misfits = dict[str, Message]
"""By key of the entry: what the vehicle's figures rule out, or call for."""

_NOTHING_KNOWN = Known(None)
_BARE = frozenset({"number", "load_kg", "markings"})


def join(entry: VehicleEntry, key: str, known: Known | Registered | None) -> tuple[Vehicle | UnknownVehicle, Misfits]:
    """`known` is what the register has under this key."""
    if known is None:
        markings, known = entry.markings, _NOTHING_KNOWN
    else:
        markings = _sole_account(entry, known.markings)

    # Most entries state a load and nothing else, so their other fields are not even read.
    is_bare = entry.__pydantic_fields_set__ <= _BARE
    found: Misfits
    if markings and is_bare and (load_kg := entry.load_kg) is not None:
        vehicle, found = Vehicle(entry.number, key, markings, load_kg, markings.kind == "locomotive"), {}
    elif markings and not (entry.declared or entry.max_speed_kmh):
        vehicle, found = _vehicle(entry, key, markings, entry.load_kg)
    else:
        accounts, markings = Accounts(entry, key, known.markings), None
        if lacking := accounts.lacking():
            return UnknownVehicle(entry.number, key, entry.as_data(), lacking), {}
        vehicle, found = _from_accounts(entry, key, accounts)

    # As they were given: `given_twice` may have lowered a step.
    if markings and len(markings.brake.steps) > 1 and (fault := implausibility(entry.markings or markings)):
        _notice(vehicle, Code.MARKINGS_IMPLAUSIBLE, fault.message)
    if known.defects or (not is_bare and entry.defects):
        _allow_for_defects(vehicle, _all_defects(known.defects, entry.defects or ()))
    if known.lower_type:
        _check_type(vehicle, *known.lower_type)
    return vehicle, found


def _sole_account(entry: VehicleEntry, registered: Markings | None) -> Markings | None:
    """The markings, where the train and the register leave nothing to choose between."""
    stated = entry.markings
    if not (stated and registered):
        return stated or registered
    if stated != registered or stated.load_table or implausibility(stated):
        return None
    return brakes.given_twice(registered, registered.tare_kg + (entry.load_kg or 0))


def _from_accounts(entry: VehicleEntry, key: str, accounts: Accounts) -> tuple[Vehicle, Misfits]:
    vehicle, found = _vehicle(entry, key, accounts.safer_markings(), accounts.load_kg)
    vehicle.declared = entry.declared
    vehicle.tare_known = accounts.tare_known
    vehicle.declared_regime = accounts.only_regime
    vehicle.regime = entry.regime or accounts.only_regime
    vehicle.is_stale = accounts.is_stale
    for markings in accounts.marked:
        _check_plausible(vehicle, markings)
    if differences := accounts.differences():
        _notice(
            vehicle, Code.FIGURES_DIFFER, Message("The safer figure counts ({differences}).", differences=differences)
        )
    return vehicle, found | accounts.misfits()


def _vehicle(entry: VehicleEntry, key: str, markings: Markings, load_kg: int | None) -> tuple[Vehicle, Misfits]:
    vehicle = Vehicle(
        entry.number,
        key,
        markings,
        load_kg or 0,
        markings.kind == "locomotive" if entry.working is None else entry.working,
        entry.regime,
        entry.lever,
        entry.brake_state,
        entry.hand_brake_manned,
        entry.pipe_closed_behind,
        entry.un_numbers,
        entry.exceptional,
    )
    if entry.danger_labels or entry.note or entry.cautions:
        vehicle.danger_labels, vehicle.note, vehicle.cautions = entry.danger_labels, entry.note, entry.cautions
        for caution in entry.cautions or ():
            _notice(vehicle, Code.NOT_JUDGED, Message("{value}", value=caution))
    if load_kg is None and markings.max_load_kg and markings.kind != "wagon":
        _notice(vehicle, Code.LOAD_ASSUMED, Message("It can carry a load and none is given, so it counts as empty."))
    if load_kg is None or entry.working or entry.lever or entry.hand_brake_manned:
        return vehicle, _misfits(entry, markings, load_kg)
    return vehicle, {}


def _notice(vehicle: Vehicle, code: Code, message: Message) -> None:
    vehicle.notices = (*vehicle.notices, Notice(code, message))


def _check_plausible(vehicle: Vehicle, markings: Markings) -> None:
    if fault := implausibility(markings):
        _notice(vehicle, Code.MARKINGS_IMPLAUSIBLE, fault.message)


def _check_type(vehicle: Vehicle, code: str, of_type: Markings) -> None:
    """What is painted on a vehicle still counts after its type is rated lower, but someone must look."""
    for regime in [vehicle.regime] if vehicle.regime else vehicle.markings.brake.regimes:
        rated_t = int(of_type.due_kg(regime, vehicle.gross_kg) // KG_PER_TONNE)
        if rated_t < vehicle.markings.due_kg(regime, vehicle.gross_kg) // KG_PER_TONNE:
            message = Message(
                "The type {code} is rated {weight} t in {regime}, less than the markings that are counted.",
                code=code,
                weight=rated_t,
                regime=regime,
            )
            _notice(vehicle, Code.TYPE_RATED_LOWER, message)
            return


def _all_defects(recorded: Sequence[DefectKind], stated: Sequence[DefectKind]) -> list[DefectKind]:
    """A defect that the train repeats from the register is one defect. Two halves in either are two."""
    halves = max(recorded.count("half-brake"), stated.count("half-brake"))
    second_half: list[DefectKind] = ["half-brake"] if halves > 1 else []
    return sorted([*{*recorded, *stated}, *second_half])


def _allow_for_defects(vehicle: Vehicle, defects: Sequence[DefectKind]) -> None:
    """A defect overrides what the document says, and only ever takes braking away."""
    vehicle.defects = defects
    if vehicle.brake_is_out_of_order:
        vehicle.brake_state = "isolated"
    elif "half-brake" in defects and vehicle.brake_state == "on":
        vehicle.brake_state = "half"
    if "dynamic-brake" in defects and vehicle.regime == "P+E":
        vehicle.regime = "P"
    if "hand-brake" in defects:
        vehicle.hand_brake_manned = False


def misfits(entry: VehicleEntry, markings: Markings) -> Misfits:
    """The keys of an entry that these markings rule out, or that they call for."""
    return _misfits(entry, markings, entry.load_kg)


def _misfits(entry: VehicleEntry, markings: Markings, load_kg: int | None) -> Misfits:
    found = {}
    if load_kg is None and markings.kind == "wagon":
        found["load_kg"] = Message("A wagon needs its load: 0 if it is empty.")
    if entry.working and markings.kind != "locomotive":
        found["working"] = Message("Only a locomotive can be working.")
    if entry.hand_brake_manned and not markings.hand_brake_t:
        found["hand_brake_manned"] = Message("This vehicle has no hand brake to man.")
    levers = markings.brake.levers
    if entry.lever and levers and entry.lever not in levers:
        found["lever"] = Message("This lever has no position {value}, only {known}.", value=entry.lever, known=levers)
    return found
