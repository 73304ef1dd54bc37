"""What a train's stopping and runaway figures add to its page."""

import json
from collections.abc import Iterator
from statistics import median

from django.template.loader import render_to_string

from benchmarks.support.figures import Figure, seconds
from benchmarks.support.site import scratch_site
from bulletin.trains.display.physics import figures_for
from regles.engine import Assessment, assess, read_train
from regles.rulebooks import ShippedSources


def _assessed(vehicles: int, sections: int) -> Assessment:
    """A goods train that reverses halfway, so that both of its orders are worked out."""
    brake = {"device": "fixed", "steps": [{"G": 40}]}
    wagon = {"kind": "wagon", "tare_kg": 24_000, "length_m": 12, "axles": 4, "max_speed_kmh": 100, "brake": brake}
    line = {"forfaitaire": False, "up_permille": 8, "speed_kmh": 70}
    document = {
        "number": "1",
        "rulebook": "sncf-1947",
        "category": "marchandises",
        "route": [
            {"name": f"S{rank}", "down_permille": rank % 20, "reverses": rank == sections // 2, **line}
            for rank in range(sections)
        ],
        "vehicles": [
            {
                "number": f"V{rank}",
                "load_kg": 200 * rank,
                "markings": {**wagon, "kind": "wagon" if rank else "locomotive"},
            }
            for rank in range(vehicles)
        ],
    }
    return assess(read_train(json.dumps(document), ShippedSources()))


def _milliseconds(assessment: Assessment) -> float:
    def show() -> str:
        return render_to_string("trains/composer/physics.html", {"figures": figures_for(assessment)})

    return 1000 * median(seconds(show) for _ in range(31))


def measure() -> Iterator[Figure]:
    with scratch_site(postgres=False):
        name = "{} vehicles, {} sections, one reversal: computed and rendered"
        yield Figure(name.format(60, 20), _milliseconds(_assessed(60, 20)), "ms", at_most=10)
        yield Figure(name.format(300, 500), _milliseconds(_assessed(300, 500)), "ms")
