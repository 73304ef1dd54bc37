"""An operator completes a copy of `cz-173-1995` on the book's pages."""

import pytest

from bulletin.books import changes
from bulletin.books.publishing import Review, publish
from regles.library import books_in_force
from regles.rulebooks import shipped_books
from tests.bulletin.books.builders import address, codes, document, fill, in_days, judged, stored, table, text_of


@pytest.fixture
def copy(db):
    return changes.copy_book(None, "cz-173-1995")


def freight(percent, **more):
    train = document(percent, "cz-173-1995", "freight", **more)
    train["route"][0] |= {"stopping_distance_m": 1000, "speed_kmh": 100}
    return train


def test_what_the_decree_leaves_open_is_added_with_no_programmer(manager, copy):
    fill(manager, address(copy, "edit/percentages/"), {"percentages.one_regime": "on"})
    fill(manager, address(copy, "edit/composition/"), {"composition.unbraked_run": "3"})
    assert "holding a standing train" in str(judged(stored(copy), freight(70)).findings[0].message)
    fill(manager, address(copy, "tables/load/holding/"), {"name": "Own", "pasted": "permille,percent\n10,8\n25,20\n"})

    copy.refresh_from_db()
    assert Review(copy).remarks == []
    publish(None, copy, in_days(0))
    own = books_in_force(in_days(0))["cz-173-1995"]
    assert (own.status, judged(own, freight(70)).findings) == ("validated", [])


def test_regimes_by_mass_are_typed_in_even_with_a_last_band_that_has_no_figure(manager, copy):
    fill(manager, address(copy, "edit/percentages/"), {"percentages.by_mass[0].up_to": "800"})
    fill(manager, address(copy, "edit/percentages/"), {"percentages.by_mass[1].locomotives_in_g": "on"})
    assert [item.regime for item in judged(stored(copy), freight(90)).vehicles[:2]] == ["G", "P"]


def test_a_bad_cell_is_named_and_nothing_is_loaded(manager, copy):
    for kind, pasted in (
        ("stop", "‰,60,80\n0,20,4O\n"),
        ("rise", "‰,60,80\n0,20,400\n"),
        ("line", "m,60,80\n500,20,?\n"),
    ):
        assert "row 2, column C" in text_of(
            fill(manager, address(copy, f"tables/load/{kind}/"), {"name": "Own", "pasted": pasted})
        )
    assert stored(copy).tables == shipped_books()["cz-173-1995"].tables


def test_an_easier_table_or_a_dropped_rule_is_pointed_out_with_a_train(copy):
    eased = table("stop", "‰,80,100\n10,30,50\n", regime="P", stopping_distance_m=1000)
    changes.put_table(None, copy, eased)
    changes.set_values(None, copy, {("percentages", "rise_speed"): None})
    remarks = " ".join(remark.render("en") for remark in Review(copy).remarks)
    for words in ("asks less than the table that it replaces", "20 km/h → —", "m to stop, would run at"):
        assert words in remarks
    assert "forfait" not in remarks
    assert "speed-reduced" in codes(judged(shipped_books()["cz-173-1995"], freight(50)))


def test_its_pages_show_its_tables_and_baremes_and_offer_no_forfait(manager, copy):
    assert "Forfaitaire" not in text_of(manager.get(address(copy, "tables/")))
    assert "Table for rises" not in text_of(manager.get(address(changes.copy_book(None, "rfn"), "tables/")))
    baremes = text_of(manager.get("/rulebooks/cz-173-1995/baremes/"))
    for words in ("Braked weight by percentage", "Mode II, 400 m", "κ, mode I", "must meet the tables of both"):
        assert words in baremes
