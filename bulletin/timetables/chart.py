"""The failing trains of the last nights, laid out for an SVG drawing."""

import datetime
from dataclasses import dataclass

from django.utils import timezone

from bulletin.timetables.models import Run, State

NIGHTS = 14
SLOT, FLOOR, TALLEST = 36, 150, 126


@dataclass(frozen=True)
class Bar:
    night: datetime.date
    run: Run | None
    x: int
    stopped: int
    restricted: int
    scale: int

    @property
    def failing(self) -> int:
        return self.stopped + self.restricted

    @property
    def label(self) -> str:
        """Four digits are all that fit."""
        return str(self.failing) if self.failing < 10_000 else f"{self.failing // 1000}k"

    @property
    def stopped_height(self) -> int:
        return -(-self.stopped * TALLEST // self.scale)

    @property
    def restricted_height(self) -> int:
        return -(-self.restricted * TALLEST // self.scale)

    @property
    def middle(self) -> int:
        return FLOOR - self.stopped_height

    @property
    def top(self) -> int:
        return self.middle - self.restricted_height


def bars(last: Run) -> list[Bar]:
    """Up to the night of this run. A night shows its nightly run, or else the last run of that day."""
    since = last.started_at - datetime.timedelta(days=NIGHTS)
    finished = Run.objects.filter(state=State.FINISHED, started_at__range=(since, last.started_at))
    by_night = {_night(run): run for run in sorted(finished.defer("main_causes", "days"), key=_preference)}
    nights = [_night(last) - datetime.timedelta(days=back) for back in reversed(range(NIGHTS))]
    counts = [_failing(by_night.get(night)) for night in nights]
    scale = max(1, *map(sum, counts))
    return [Bar(night, by_night.get(night), rank * SLOT, *counts[rank], scale) for rank, night in enumerate(nights)]


def _night(run: Run) -> datetime.date:
    return run.night or timezone.localdate(run.started_at)


def _preference(run: Run) -> tuple[bool, int]:
    return run.night is not None, run.pk


def _failing(run: Run | None) -> tuple[int, int]:
    return (run.counts["refused"] + run.counts["invalid"], run.counts["restricted"]) if run else (0, 0)
