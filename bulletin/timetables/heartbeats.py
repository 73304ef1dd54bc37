"""Signs of life from the workers and the scheduler. They are kept in Redis, without which neither can work."""

import logging
import math
import threading
from dataclasses import dataclass
from typing import Literal

import redis
from django.conf import settings

Role = Literal["worker", "scheduler"]

RUNNER_THREAD = "timetable runner"
PATIENCE_SECONDS = 1
MISSED_BEATS = 3
# A key's age is read from the life that it has left, so that no two machines' clocks need agree.
LIFE_SECONDS = 30 * 24 * 3600

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Pulse:
    broker: Literal["none", "ok", "down"]
    """`none` where no broker is set, and the work is done inside the server."""
    ages: dict[Role, float]
    """Seconds since any process in that role was last heard: infinite if none was. Empty if the broker is down."""

    def state_of(self, role: Role) -> Literal["ok", "down", "unknown"]:
        if role not in self.ages:
            return "unknown"
        return "ok" if self.ages[role] <= MISSED_BEATS * settings.RUN_TICK_SECONDS else "down"


def take_pulse() -> Pulse:
    if not settings.REDIS_URL:
        age = 0 if any(thread.name == RUNNER_THREAD for thread in threading.enumerate()) else math.inf
        return Pulse("none", {"worker": age, "scheduler": age})
    try:
        with _broker() as broker:
            return Pulse("ok", {"worker": _age(broker, "worker"), "scheduler": _age(broker, "scheduler")})
    except (redis.RedisError, OSError, ValueError):
        return Pulse("down", {})


def broker_state() -> str:
    """Kept for programs written against 1.0.0."""
    return take_pulse().broker


def beat(role: Role) -> None:
    try:
        with _broker() as broker:
            broker.set(_key(role), "", ex=LIFE_SECONDS)
    except (redis.RedisError, OSError, ValueError) as error:
        logger.warning("The %s's heartbeat can't reach the broker: %s", role, error)


def beat_until(stopped: threading.Event, role: Role) -> None:
    while not stopped.is_set():
        beat(role)
        stopped.wait(settings.RUN_TICK_SECONDS)


def _age(broker: redis.Redis, role: Role) -> float:
    milliseconds_left = broker.pttl(_key(role))
    return math.inf if milliseconds_left < 0 else round(LIFE_SECONDS - milliseconds_left / 1000, 3)


def _key(role: Role) -> str:
    return f"bulletin:heartbeat:{role}"


def _broker() -> redis.Redis:
    patience = {"socket_connect_timeout": PATIENCE_SECONDS, "socket_timeout": PATIENCE_SECONDS}
    return redis.Redis.from_url(settings.REDIS_URL, retry=None, **patience)
