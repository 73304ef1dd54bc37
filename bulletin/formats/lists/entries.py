"""From a vehicle's row to its entry in a train: with its markings where the row has them, or else today's figures."""

from collections.abc import Mapping, Sequence
from typing import Any

from bulletin.formats import marking_columns
from bulletin.formats.lists import meanings
from bulletin.formats.lists.masses import Masses, masses_of
from bulletin.formats.lists.meanings import BRAKED_BY_REGIME, BY_KEY, SETTINGS, STOPS
from bulletin.formats.lists.questions import Dialogue, Question
from bulletin.formats.lists.values import DASH, Listed
from bulletin.formats.marking_columns import filled
from bulletin.formats.sheets import Amount
from regles.engine import labels
from regles.engine.document import MOST_CAUTIONS, VehicleEntry
from regles.engine.joining import misfits
from vehicles import numbers
from vehicles.declared import Declared
from vehicles.i18n import Message
from vehicles.markings import Registered
from vehicles.reading.faults import Fault, InputError
from vehicles.reading.validation import validate

FOR_THE_WHOLE_LIST = ("regime", "max_speed_kmh", "length_m", "axles", "tare_kg", "load_kg")
MAY_WAIT = ("length_m", "axles", "max_speed_kmh")
LATER = "later"
"""The answer for one of those that differs between vehicles. They stay unknown until it is given."""
_LONGEST_NOTE = 1000
_REQUIRED_MARKINGS = ("tare_kg", "length_m", "axles", "max_speed_kmh")
_REGIME_CHOICES = {regime: Message("{value}", value=regime) for regime in "PG"}

Data = dict[str, Any]


class EntryMaker:
    def __init__(self, listed: Sequence[Listed], register: Mapping[str, Registered] | None, dialogue: Dialogue) -> None:
        """With no `register`, nothing is asked that a register might know."""
        self._listed, self._register, self._dialogue = listed, register, dialogue
        self._given = self._given_for_all()
        self._gives_todays_braking = any(_braked_figures(each) and not _has_markings(each) for each in listed)

    def entries(self) -> list[Data]:
        for each in self._listed:
            self._complete(each)
        return [self._entry(each) for each in self._listed]

    def _given_for_all(self) -> Data:
        given = {}
        known = {answer_key(key): key for key in FOR_THE_WHOLE_LIST}
        for name, answer in self._dialogue.answers.items():
            if not name.startswith("all-") or (answer == LATER and known.get(name) in MAY_WAIT):
                continue
            try:
                if name not in known:
                    raise InputError([Fault("", Message("Unknown key. The known keys are {keys}.", keys=list(known)))])
                read = BY_KEY[known[name]].read
                given[known[name]] = (
                    read(answer, _unit_for_all(known[name])) if isinstance(read, Amount) else read(answer)
                )
            except InputError as error:
                self._dialogue.faults += [Fault(name, fault.message) for fault in error.faults]
        return given

    def _ask_for_all(self, listed: Listed, key: str, text: Message | None = None) -> None:
        text = text or Message(
            "{figure}: neither the list nor the register gives it for {number}. What is it, for all that lack it?",
            figure=meanings.label(BY_KEY[key], ""),
            number=listed.name,
        )
        waits = key in MAY_WAIT and self._dialogue.answers.get(answer_key(key)) == LATER
        self._dialogue.keep(question_for_all(key, listed.place(key), text, LATER if waits else None))

    def _complete(self, listed: Listed) -> None:
        """Bring what several columns say under one key, and fill blanks with the figures for the whole list."""
        values = listed.values
        if counted := (values.get("loaded_axles") or 0) + (values.get("empty_axles") or 0):
            if values.get("axles") not in (None, counted):
                listed.faults.append(
                    Fault(listed.place("axles"), Message("The columns of axles contradict each other."))
                )
            values["axles"] = counted
        if ticked := [regime for regime in "GP" if values.get(f"set_to_{regime}")]:
            if len({*ticked, values.get("regime") or ticked[0]}) > 1:
                listed.faults.append(Fault(listed.place("set_to_P"), Message("Two regimes are given.")))
            values["regime"] = ticked[0]
        if self._is_isolated(listed):
            values["brake_state"] = "isolated"
        if values.get("regime") in (DASH, "isolated"):
            values["regime"] = None
        # In a column that is ticked, a blank is no.
        if listed.is_locomotive and "working" in values and self._is_ticked("working"):
            values["working"] = bool(values["working"])
        is_registered = listed.key in (self._register or ())
        for key, figure in self._given.items():
            is_known = is_registered and key in ("length_m", "axles", "tare_kg")
            is_implied = key == "load_kg" and values.get("gross_kg")
            is_for_wagons = listed.is_locomotive and not (key == "regime" and _braked_figures(listed))
            gives_its_own = key == "regime" and len([each for each in _by_regime(listed).values() if each]) == 1
            if values.get(key) is None and not (is_known or is_implied or is_for_wagons or gives_its_own):
                values[key] = figure

    def _is_ticked(self, key: str) -> bool:
        return any(each.values.get(key) is True for each in self._listed)

    def _is_isolated(self, listed: Listed) -> bool:
        values = listed.values
        is_unticked = values.get("brake_on") is False or (self._is_ticked("brake_on") and not values.get("brake_on"))
        has_no_regime = values.get("regime") == DASH and any(
            each.values.get("regime") in ("G", "P") for each in self._listed
        )
        is_implied = (is_unticked or has_no_regime) and not listed.is_locomotive
        return bool(values.get("isolated")) or values.get("regime") == "isolated" or is_implied

    def _entry(self, listed: Listed) -> Data:
        values, masses = listed.values, masses_of(listed, self._dialogue)
        data = {key: value for key, value in filled(values, SETTINGS).items() if value != []}
        data |= {"number": values["number"], "load_kg": masses.load_kg, "max_speed_kmh": values.get("todays_speed_kmh")}
        if _has_markings(listed):
            data["markings"] = self._markings(listed, masses)
        else:
            data["declared"] = self._declared(listed, masses, data)
            # These two are judged only as part of a vehicle's markings.
            listed.notes += [
                f"{meanings.BY_KEY[key].title}: {values[key]}"
                for key in ("line_class", "load_table")
                if values.get(key)
            ]
            data["max_speed_kmh"] = min(
                filter(None, (data["max_speed_kmh"], values.get("max_speed_kmh"))), default=None
            )
        data["declared"] = {**data.get("declared", {}), **meanings.declared_data(values)} or None
        self._add_words(listed, data)
        self._check_load(listed, data)
        return self._validated(listed, data) | filled(values, STOPS)

    def _add_words(self, listed: Listed, data: Data) -> None:
        if data.get("un_numbers") is True:
            del data["un_numbers"]
            data["danger_labels"] = data.get("danger_labels") or [labels.UNREAD]
            listed.cautions.append(str(Message("The list shows dangerous goods, but no UN number.")))
        note = " · ".join(listed.notes)
        data["note"] = (note if len(note) <= _LONGEST_NOTE else note[: _LONGEST_NOTE - 1] + "…") or None
        data["cautions"] = list(dict.fromkeys([*data.get("cautions", ()), *listed.cautions]))[:MOST_CAUTIONS] or None

    def _check_load(self, listed: Listed, data: Data) -> None:
        """A blank is not zero. A list with no header, or with no column for it, leaves the load to the train."""
        kind = listed.values.get("kind") or numbers.kind_of(listed.key)
        has_column = any(key in listed.columns and listed.columns[key].header for key in ("load_kg", "gross_kg"))
        if kind == "wagon" and has_column and data["load_kg"] is None and "gross_kg" not in (data["declared"] or {}):
            self._ask_for_load(listed)

    def _ask_for_load(self, listed: Listed) -> None:
        blank = [
            each
            for each in self._listed
            if not each.is_locomotive and each.values.get("load_kg") is None and not each.values.get("gross_kg")
        ]
        text = Message(
            "A wagon needs its load: 0 if it is empty. What is it, in rows {rows}?",
            rows=[each.line.number for each in blank[:30]],
        )
        self._ask_for_all(listed, "load_kg", text)

    def _markings(self, listed: Listed, masses: Masses) -> Data | None:
        values = {key: None if value == DASH else value for key, value in listed.values.items()}
        values["tare_kg"] = masses.tare_kg
        registered = (self._register or {}).get(listed.key)
        values["kind"] = values.get("kind") or (registered.markings.kind if registered else numbers.kind_of(listed.key))
        for key in _REQUIRED_MARKINGS:
            if values.get(key) is None and registered:
                values[key] = getattr(registered.markings, key)
            elif values.get(key) is None and key not in listed.columns and self._register is not None:
                self._ask_for_all(listed, key)
        values["device"] = values.get("device") or "manual"
        braked = [value for key, value in listed.values.items() if key.startswith("step") and value is not None]
        if braked and set(braked) == {DASH} and values["device"] != "none":
            values["device"] = "pipe"
        if values.get("braked_t") is not None:
            message = Message("Beside a brake device, give the braked weight in a column for its regime.")
            listed.faults.append(Fault(listed.place("braked_t"), message))
        return marking_columns.markings_data(values)

    def _declared(self, listed: Listed, masses: Masses, data: Data) -> Data:
        values = listed.values | {"tare_kg": masses.tare_kg}
        declared = {key: values[key] for key in Declared.model_fields if values.get(key) is not None}
        for key in ("braked_t", "regime", "gross_kg"):
            declared.pop(key, None)
        if masses.load_kg is None and masses.gross_kg:
            declared["gross_kg"] = masses.gross_kg
        braked_t, regime = self._braked_weight(listed)
        if braked_t is None:
            return declared
        declared["braked_t"] = braked_t
        if braked_t:
            data["regime"] = regime
            declared |= {"regime": regime, "gross_kg": masses.gross_kg or self._gross_by_register(listed, masses)}
        if self._register is not None and listed.key not in self._register:
            for key in MAY_WAIT:
                if values.get(key) is None and not listed.is_locomotive:
                    self._ask_for_all(listed, key)
        return declared

    def _gross_by_register(self, listed: Listed, masses: Masses) -> int | None:
        registered = (self._register or {}).get(listed.key)
        tare_kg = masses.tare_kg or (registered.markings.tare_kg if registered else None)
        carries_nothing = listed.is_locomotive or (registered is not None and registered.markings.kind != "wagon")
        if tare_kg is None and listed.is_locomotive:
            listed.faults.append(
                Fault(listed.place("braked_t"), Message("A braked weight needs the gross mass that it is for."))
            )
        elif tare_kg is None:
            self._ask_for_all(listed, "tare_kg")
        elif masses.load_kg is None and not carries_nothing:
            self._ask_for_load(listed)
        return tare_kg and tare_kg + (masses.load_kg or 0)

    def _braked_weight(self, listed: Listed) -> tuple[Any, str | None]:
        """Today's, with its regime. A dash or 0 is an unbraked vehicle; a blank among figures is a question."""
        figures, regime = _braked_figures(listed), listed.values.get("regime")
        if not figures:
            return self._blank_braked_weight(listed), None
        positive = {key: figure for key, figure in figures.items() if figure and figure != DASH}
        if "tare" in positive.values():
            listed.faults.append(
                Fault(listed.place(), Message("A braked weight of “tare” needs the column of the brake device."))
            )
        if not positive or "tare" in positive.values():
            return 0, None
        by_regime = {key: figure for key, figure in positive.items() if key}
        if regime is None and len(by_regime) == 1:
            [regime] = by_regime
        if regime is None:
            if listed.values.get("brake_state") == "isolated":
                return 0, None
            self._ask_for_all(
                listed,
                "regime",
                Message(
                    "The list doesn't say in which regime {number} brakes. Which is it, for all that don't say?",
                    number=listed.name,
                ),
            )
        elif by_regime and regime not in by_regime:
            text = Message(
                "{number} is set to {regime}, but its braked weight is under {other}.",
                number=listed.name,
                regime=regime,
                other=list(by_regime),
            )
            choices = {each: Message("It brakes in {regime}", regime=each) for each in by_regime}
            regime = self._dialogue.ask(f"regime-{listed.line.number}", listed.place("regime"), text, choices)
        fitting = [figure for key, figure in positive.items() if key in (None, regime)]
        return min(fitting, default=0), regime

    def _blank_braked_weight(self, listed: Listed) -> int | None:
        if not self._gives_todays_braking or listed.is_locomotive or listed.values.get("brake_state") == "isolated":
            return None
        text = Message(
            "The list gives {number} no braked weight, unlike the others. Does it brake?", number=listed.name
        )
        choices = {
            "unbraked": Message("It is unbraked"),
            "unknown": Message("Take it from the register, or ask me later"),
        }
        return (
            0
            if self._dialogue.ask(f"braked-{listed.line.number}", listed.place(), text, choices) == "unbraked"
            else None
        )

    def _validated(self, listed: Listed, data: Data) -> Data:
        """What is missing for want of an answer is not a fault as well."""
        try:
            entry = validate(VehicleEntry, data)
        except InputError as error:
            is_asked = any(
                key.startswith("all-") and each.answer is None for key, each in self._dialogue.questions.items()
            )
            for fault in () if is_asked or listed.faults else error.faults:
                listed.faults.append(Fault(listed.place(marking_columns.column_key(str(fault.path))), fault.message))
            return data
        causes = misfits(entry, entry.markings) if entry.markings else {}
        if "load_kg" in causes and "all-load" in self._dialogue.questions:
            del causes["load_kg"]
        listed.faults += [Fault(listed.place(key), cause) for key, cause in causes.items()]
        return entry.as_data()


def answer_key(key: str) -> str:
    """That of a figure for the whole list."""
    return f"all-{meanings.name_of(key)}"


def question_for_all(key: str, where: Message | str, text: Message, answer: str | None) -> Question:
    choices = _REGIME_CHOICES if key == "regime" else {}
    return Question(answer_key(key), where, text, choices, answer, _unit_for_all(key))


def _unit_for_all(key: str) -> str:
    read = BY_KEY[key].read
    return "t" if key.endswith("_kg") else read.unit if isinstance(read, Amount) else ""


def _has_markings(listed: Listed) -> bool:
    """A brake device or a second step makes a row's braked weights markings, which hold for any load."""
    later_steps = (key for key in listed.values if key.startswith("step") and key not in BRAKED_BY_REGIME.values())
    return any(listed.values.get(key) not in (None, DASH) for key in ("device", *later_steps))


def _by_regime(listed: Listed) -> dict[str | None, Any]:
    return {
        regime: listed.values[key]
        for regime, key in BRAKED_BY_REGIME.items()
        if listed.values.get(key) not in (None, DASH)
    }


def _braked_figures(listed: Listed) -> dict[str | None, Any]:
    """By the regime of their column; under None, that of a column which names none."""
    keys: dict[str | None, str] = {None: "braked_t", **{str(regime): key for regime, key in BRAKED_BY_REGIME.items()}}
    return {regime: listed.values[key] for regime, key in keys.items() if listed.values.get(key) is not None}
