"""Each Celery worker imports this, and so runs a courier."""

from celery.signals import worker_process_init
from celery.utils.log import current_process_index  # type: ignore[attr-defined]

from bulletin.webhooks import courier


@worker_process_init.connect
def start_in_the_first_process(**_: object) -> None:
    """Not in the parent, which forks. A process that replaces the first takes its index, and a lone one has none."""
    if current_process_index(base=1) in (1, None):
        courier.start()
