import pytest
from hypothesis import given
from hypothesis import strategies as st

from vehicles import numbers

ELEVEN_DIGITS = st.text("0123456789", min_size=11, max_size=11)


@pytest.mark.parametrize("spelling", ["318048500827", "31 80 4850 082-7", "31\u00a080\u202f4850 082\u20117\u200b"])
def test_spellings_of_a_number_are_one_vehicle(spelling):
    assert numbers.key(spelling) == "318048500827"
    assert numbers.display(spelling) == "31 80 4850 082-7"


def test_a_free_identifier_is_shown_as_typed_and_matched_in_any_case():
    assert numbers.key("141 c 100") == numbers.key("141-C-100") == "141C100"
    assert numbers.display("141 c 100") == "141 c 100"
    assert not numbers.is_mistyped("31804850082A")


def test_the_check_digit_is_luhns():
    # 3·2, 1, 8·2, 0, 4·2, 8, 5·2, 0, 0·2, 8, 2·2: the digits add up to 43.
    assert numbers.check_digit("31804850082") == 7


@given(ELEVEN_DIGITS)
def test_only_one_last_digit_is_right(digits):
    assert [last for last in range(10) if not numbers.is_mistyped(f"{digits}{last}")] == [numbers.check_digit(digits)]


@given(st.lists(ELEVEN_DIGITS, min_size=1, max_size=5), st.from_regex(r"[0-9]{10,14}|[0-9A３]{12}", fullmatch=True))
def test_a_whole_train_is_checked_as_each_of_its_numbers(sound, other):
    keys = [f"{digits}{numbers.check_digit(digits)}" for digits in sound]
    assert not numbers.any_mistyped(keys)
    assert numbers.any_mistyped([*keys, other]) == numbers.is_mistyped(other)


def test_digits_of_another_script_are_mistyped():
    assert numbers.is_mistyped("３１８０４８５００８２７")


@pytest.mark.parametrize("typed", ["378079294906", "37807929496", "3780792940966", "378079294196"])
def test_a_slip_of_the_finger_leads_back_to_the_number(typed):
    near = numbers.near_misses(typed)
    assert "378079294096" in near
    assert typed not in near
    assert not any(map(numbers.is_mistyped, near))


def test_a_free_identifier_has_no_near_misses():
    assert numbers.near_misses("141C100") == set()


@pytest.mark.parametrize(
    "spelling",
    ["31.87.4850.010-1", "31 RIV 87 F-SNCF 4850 010-1", "31 TEN G1 87 F-ERSA 4850010-1 Eanos", "n° 3187/4850010/1"],
)
def test_a_number_with_dots_or_as_painted_is_the_same_vehicle(spelling):
    assert numbers.key(spelling) == "318748500101"


def test_a_slip_in_a_painted_number_is_mistyped_and_old_stock_keeps_its_name():
    assert numbers.is_mistyped(numbers.key("31 RIV 87 F-SNCF 4850 010-2"))
    assert [numbers.key(each) for each in ("141 R 1244", "K 1.234")] == ["141R1244", "K1.234"]


def test_a_number_is_picked_out_of_a_scan_unless_it_holds_two():
    scan = "24 350 kg (14.04 m) 31 RIV 85 CH-SBBC 5376051-9 Eanos 100 120"
    assert numbers.picked(scan) == "31 85 5376 051-9"
    assert numbers.picked(f"{scan} 318748500101") == f"{scan} 318748500101"
