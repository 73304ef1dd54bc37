"""Playing the machine from a seed."""

from unittest.mock import patch

from hypothesis import HealthCheck, Phase, Verbosity, seed, settings
from hypothesis.internal.conjecture import providers
from hypothesis.stateful import run_state_machine_as_test

from tests.yard_model.machine import YardMachine


def play(number, tally, *, runs, steps):
    """Nothing is shrunk, since each try would take seconds: a broken promise comes with all that was done before it."""
    chosen = settings(
        max_examples=runs,
        stateful_step_count=steps,
        phases=[Phase.generate],
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    # Hypothesis also draws the constants of whatever code is loaded, so any edit would change what a seed plays.
    with patch.multiple(providers, _get_local_constants=providers.Constants, CONSTANTS_CACHE={}):
        run_state_machine_as_test(seed(number)(lambda: YardMachine(tally)), settings=chosen)
