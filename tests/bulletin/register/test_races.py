RACE = """
import threading, time
from django.db import connection
from bulletin.web.conflicts import ConflictError
from bulletin.register.changes import VEHICLES, VehicleRecord, save_vehicles
from bulletin.records.revisions import newly_created, revision, unchanged_since
from tests.support.railway import WAGON
from vehicles.models import Vehicle

def race(guard, tares):
    start, winners = threading.Barrier(len(tares)), []
    def write(tare_kg):
        record = VehicleRecord.model_validate({"number": "K1", "markings": {**WAGON, "tare_kg": tare_kg}})
        connection.ensure_connection()
        start.wait()
        try:
            with guard():
                time.sleep(0.1)
                save_vehicles(None, [record])
            winners.append(tare_kg)
        except ConflictError:
            pass
    threads = [threading.Thread(target=write, args=[tare]) for tare in tares]
    [thread.start() for thread in threads]
    [thread.join() for thread in threads]
    print(winners == [Vehicle.objects.get().tare_kg])

race(lambda: newly_created(VEHICLES, "K1"), range(20_000, 20_005))
seen = revision(VEHICLES, "K1")
race(lambda: unchanged_since(VEHICLES, "K1", seen), range(21_000, 21_005))
"""


def test_of_five_who_create_or_edit_one_vehicle_at_once_one_wins_and_the_others_are_told(postgres_site):
    assert postgres_site.python(RACE).split() == ["True", "True"]
