import pytest

from bulletin.books import changes
from bulletin.books.easing import easings
from tests.bulletin.books.builders import RFN, SAMPLE_TABLES, stored, table

ME120 = ("indices", "categories", "ME120")


def said(old, draft):
    return [str(each) for each in easings(old, stored(draft))]


@pytest.mark.parametrize(
    ("key", "stricter", "easier"),
    [
        ("indices.categories.MA80.percents[2].percent", 60, 58),
        ("indices.categories.MA80.percents[0].up_to", 700, 850),
        ("indices.categories.MA80.unbraked_run", 9, 11),
        ("indices.categories.ME120.speed", 110, 140),
        ("indices.g_counts", 70, 80),
        ("indices.forfait_steepest", 15, 25),
        ("indices.second_half", 60, 40),
        ("brake_tests.longest_stand", 12, 48),
        ("general.wagon_plausible", 1, 2),
    ],
)
def test_a_figure_is_pointed_out_only_where_it_moves_the_easy_way(draft, key, stricter, easier):
    changes.set_figures(None, draft, {key: stricter})
    assert said(RFN, draft) == []
    changes.set_figures(None, draft, {key: easier})
    [remark] = said(RFN, draft)
    assert f"→ {easier}" in remark


@pytest.mark.parametrize(
    ("steps", "value"),
    [
        ((*ME120, "longest"), None),
        ((*ME120, "locomotives_at_head_only"), None),
        ((*ME120, "brakings"), ["P", "LL", "G"]),
        (("indices", "under_tables"), "MA100"),
        (("brake_tests", "added", "value"), "none"),
    ],
)
def test_any_other_change_to_a_rule_is_pointed_out(draft, steps, value):
    changes.set_values(None, draft, {steps: value})
    assert len(said(RFN, draft)) == 1


def test_a_name_or_a_whole_category_eases_nothing(draft):
    changes.add_category(None, draft, "V160", "ME120")
    changes.remove_category(None, draft, "ME120")
    changes.set_values(None, draft, {("title", "en"): "Ours"})
    assert said(RFN, draft) == []


@pytest.mark.parametrize(
    ("kind", "cells", "eased", "where"),
    [
        ("stop", b"10,15,30,50", b"10,15,29,50", "10 ‰, 60 km/h"),
        ("stop", b"55,\n", b"55,90\n", "25 ‰, 80 km/h"),
        ("stop", b"\n10,", b"\n12,", "12 ‰, 40 km/h"),
        ("holding", b"25,20", b"30,20", "30 ‰"),
        ("length", b"0,984", b"0,99", "600 m"),
        ("forfait", b"470", b"460", "401 t"),
        ("forfait", b"60,5", b"60", "801 t"),
    ],
)
def test_a_table_is_set_against_the_one_that_it_replaces(draft, kind, cells, eased, where):
    content, about = SAMPLE_TABLES[kind]
    changes.put_table(None, draft, table(kind, content, **about))
    strict = stored(draft)
    changes.put_table(None, draft, placed := table(kind, content.replace(cells, eased), **about))
    [remark] = said(strict, draft)
    assert remark.endswith(f"at {where}.")
    assert easings(stored(draft), strict) == []
    changes.remove_table(None, draft, placed)
    assert "is removed" in said(strict, draft)[0]


@pytest.mark.parametrize(
    ("content", "count"), [("percent\n68\n", 1), ("percent\n69\n", 0), ("à;masse freinée\n100;68\n", 1)]
)
def test_a_new_forfaitaire_table_is_set_against_the_percentage_of_long_trains(draft, content, count):
    changes.put_table(None, draft, table("forfait", content, category="MA100"))
    assert len(said(RFN, draft)) == count
