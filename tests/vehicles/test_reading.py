from decimal import Decimal

import pytest

from vehicles.markings import Step
from vehicles.reading import exact_json
from vehicles.reading.faults import InputError, nearest, quote
from vehicles.reading.validation import read_json


def test_json_keeps_every_digit_both_ways():
    assert exact_json.parse("[20.1, 3]") == [Decimal("20.1"), 3]
    assert exact_json.dumps({"length_m": Decimal("20.10"), "name": "é"}) == '{"length_m":20.10,"name":"é"}'.encode()


@pytest.mark.parametrize(
    ("value", "quoted"),
    [("a\x1b[2J\n", '"a\\u001b[2J\\n"'), ("\u202eabc", '"?abc"'), ("x" * 99, '"' + "x" * 59 + "…"), ({"a": 1}, "{…}")],
)
def test_a_users_value_is_quoted_short_and_printable(value, quoted):
    assert quote(value) == quoted


def test_a_huge_number_is_quoted_without_a_crash():
    assert quote(10**5000) == "1" + "0" * 59 + "…"


def test_the_nearest_known_word_is_offered_only_if_it_is_near():
    assert nearest("Load_KG", ["lever", "load_kg"]) == "load_kg"
    assert nearest("zzz", ["lever", "load_kg"]) is None


def test_repeated_keys_and_other_faults_come_together_in_the_readers_language():
    with pytest.raises(InputError) as refused:
        read_json(Step, b'{"G": 1, "G": 2, "P": -1}')
    assert [fault.as_dict("en") for fault in refused.value.faults] == [
        {"path": "G", "message": "This key is repeated; give it once."},
        {"path": "P", "message": 'Expected "tare" or a number from 0 to 999 t, found -1.'},
    ]
    assert "Expected" not in refused.value.faults[1].render("fr")
