"""Which tables a section holds a train to, in one mode."""

from collections.abc import Iterator
from typing import NamedTuple

from regles.engine.braking import missing_tables
from regles.engine.braking.arret import StopCurve
from regles.engine.codes import Code
from regles.engine.document import Braking, Section
from regles.engine.figures import Citation
from regles.engine.findings import Breach, on_section
from regles.engine.formation import Formation
from regles.engine.methods.by_tables.schema import PercentageRules
from regles.engine.tables import LineTable, StopTable, Tables, for_braking
from vehicles.i18n import Message
from vehicles.reading.fields import Exact


class Floor(NamedTuple):
    """The least percentage on a gradient, whatever the speed. None where the table has no figure."""

    percent: Exact | None
    citation: Citation
    origin: Message


class Demands:
    """Where a table that the section needs is lacking, `missing` says so, and the rest must not be relied on."""

    def __init__(self, formation: Formation, rules: PercentageRules, section: Section, braking: Braking) -> None:
        self._rules, self._section, self._braking = rules, section, braking
        self._tables: Tables = formation.train.book.tables
        self.curves: list[StopCurve] = []
        self.floors: list[Floor] = []
        self.missing: list[Breach] = []

        stated = section.required_percent
        if stated:
            origin = Message("as stated for the section or the path")
            self.curves.append(
                StopCurve(lambda _: stated, lambda _: (), rules.stated_percent or rules.required, origin)
            )
        if not (stated and rules.stated_percent):
            if for_this_line := self._tables.line_tables(section.code, section.name):
                self._read_line_table(for_this_line, formation.totals.length_m)
            else:
                self._read_fall()
            if section.up_permille and not self.missing:
                self._read_rise()
        self.floors += self._least_by_gradient()

    def _read_line_table(self, serving: list[LineTable], length_m: int) -> None:
        """A line that has tables by length is judged by those, and by no table for falls."""
        table = for_braking(serving, self._braking)
        if table is None:
            message = Message("This line has no table for {braking} braking.", braking=self._braking)
            self._lack(on_section(self._section, message))
        elif length_m > table.rows[-1].up_to_m:
            message = missing_tables.past_the_last_length(length_m, table.name, table.rows[-1].up_to_m)
            self.missing.append(Breach(Code.TOO_LONG, on_section(self._section, message), table))
        else:
            origin = Message("for {length} m, table “{table}”", length=length_m, table=table.name)
            self.curves.append(StopCurve(lambda kmh: table.percent(length_m, kmh), table.speeds_below, table, origin))

    def _read_fall(self) -> None:
        fall = self._section.down_permille
        if table := self._stop_table_reaching(fall):
            origin = Message("on a fall of {gradient} ‰, table “{table}”", gradient=fall, table=table.name)
            self.curves.append(StopCurve(lambda kmh: table.percent(fall, kmh), table.speeds_below, table, origin))

    def _read_rise(self) -> None:
        """The table for rises holds beside that for falls, since a section that rises may also have level track."""
        rise, distance_m = self._section.up_permille, self._section.stopping_distance_m
        if self._tables.rise and (own := self._reaching(self._tables.rise_table(self._braking, distance_m), rise)):
            origin = Message("on a rise of {gradient} ‰, table “{table}”", gradient=rise, table=own.name)
            self.curves.append(StopCurve(lambda kmh: own.percent(rise, kmh), own.speeds_below, own, origin))
        if (speed := self._rules.rise_speed) and (table := self._stop_table_reaching(rise)):
            origin = Message(
                "On a rise of {gradient} ‰, as from {speed} km/h on such a fall, table “{table}”",
                gradient=rise,
                speed=speed.value,
                table=table.name,
            )
            self.floors.append(Floor(table.percent(rise, speed.value), speed, origin))

    def _least_by_gradient(self) -> Iterator[Floor]:
        """A book's dérive table gives the least percentage on the steeper of the section's fall and rise."""
        if table := self._tables.derive:
            gradient = self._section.steepest_permille
            origin = Message("At any speed on {gradient} ‰, table “{table}”", gradient=gradient, table=table.name)
            yield Floor(table.percent(gradient), table, origin)

    def _stop_table_reaching(self, permille: Exact) -> StopTable | None:
        section, tables = self._section, self._tables
        table = tables.stop_table(self._braking, section.stopping_distance_m)
        if table is None:
            self._lack(missing_tables.no_stop_table(section, tables, self._braking, section.stopping_distance_m))
            return None
        return self._reaching(table, permille)

    def _reaching(self, table: StopTable | None, permille: Exact) -> StopTable | None:
        """The table, if there is one and it has a row for this gradient."""
        if table is None:
            message = Message(
                "No table for rises serves {braking} braking at this stopping distance.", braking=self._braking
            )
        elif permille > table.rows[-1].permille:
            message = Message(
                "{gradient} ‰ is past the last row of the table “{table}”, {most} ‰. Take another route.",
                gradient=permille,
                table=table.name,
                most=table.rows[-1].permille,
            )
        else:
            return table
        self._lack(on_section(self._section, message))
        return None

    def _lack(self, message: Message) -> None:
        self.missing.append(Breach(Code.TABLE_MISSING, message, self._rules.reading))
