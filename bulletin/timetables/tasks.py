"""What the Celery workers do."""

from bulletin.timetables import dispatch, schedule, steps
from bulletin.timetables.rechecks.queueing import queue_rechecks
from bulletin.timetables.workers import app


@app.task(name=dispatch.PERFORM)
def perform(step_id: int) -> None:
    dispatch.send(steps.perform(step_id))


@app.task(name=dispatch.FOLLOW)
def follow() -> None:
    dispatch.send(queue_rechecks())


@app.task(name=dispatch.TICK)
def tick() -> None:
    schedule.tick()
