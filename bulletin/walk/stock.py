"""The part of the register that goes to a device."""

import datetime
from collections.abc import Collection, Iterable

from django.utils import timezone

from bulletin.accounts.models import Yard
from bulletin.trains.models import Listing
from bulletin.walk.device.copies import StockCopy
from vehicles import numbers, register
from vehicles.markings import Known, Markings
from vehicles.models import Vehicle
from vehicles.reading.exact_json import dumps

MOST_HELD = 5000
AT_HOME_FOR = datetime.timedelta(days=90)


def yard_stock(yards: Iterable[Yard]) -> StockCopy:
    """The whole register if it is small. Otherwise, the vehicles that were last in these yards' trains."""
    keys = list(Vehicle.objects.values_list("key", flat=True)[: MOST_HELD + 1])
    if len(keys) > MOST_HELD:
        seen = Listing.objects.filter(train__yard__in=yards, train__departure__gte=timezone.now() - AT_HOME_FOR)
        latest_first = seen.order_by("-train__departure").values_list("key", flat=True)
        keys = list(dict.fromkeys(latest_first[: 20 * MOST_HELD]))[:MOST_HELD]
    known = register.known_of(keys)
    register.add_defects(
        known,
        register.unregistered_defects().exclude(vehicle_id__in=keys).values_list("vehicle_id", "kind")[:MOST_HELD],
    )
    return stock_of(known, names_of(keys))


def names_of(keys: Collection[str]) -> dict[str, tuple[str, str]]:
    """By key, the number and the code of the type of each that is registered."""
    rows = Vehicle.objects.filter(key__in=keys).values_list("key", "number", "type__code")
    return {key: (numbers.display(number), type_code or "") for key, number, type_code in rows}


def stock_of(known: dict[str, Known], names: dict[str, tuple[str, str]]) -> StockCopy:
    stock, indices = StockCopy(), dict[bytes, int]()

    def index_of(markings: Markings) -> int:
        data = markings.as_data()
        if (text := dumps(data)) not in indices:
            indices[text] = len(stock.markings)
            stock.markings.append(data)
        return indices[text]

    for key, each in sorted(known.items()):
        if each.markings and key in names:
            stock.vehicles[key] = (*names[key], index_of(each.markings))
        if each.defects:
            stock.defects[key] = list(each.defects)
        if each.lower_type:
            stock.lower_types[key] = index_of(each.lower_type[1])
    return stock
