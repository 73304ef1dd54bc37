"""The timetable among the things that can be imported and exported."""

from bulletin.accounts.roles import Ability
from bulletin.exchange.kinds import Kind
from bulletin.timetables.files import loading, sheet
from vehicles.i18n import Message

KIND = Kind(
    title=Message("Timetable"),
    summary=Message(
        "One row for each planned train, with its days, its route and a consist such as “1 × BB; 22 × Eaos, "
        "55 t each”. A JSON Lines file is read too."
    ),
    ability=Ability.PLAN,
    page="timetables:plans",
    columns=sheet.USUAL_COLUMNS,
    limits=sheet.LIMITS,
    load=loading.load_whole,
    rows=sheet.stored_rows,
    rare_columns=sheet.rare_columns,
)
