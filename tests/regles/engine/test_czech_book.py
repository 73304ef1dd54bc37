"""`cz-173-1995` against the decree's own tables, and what the rest of the engine answers under it."""

import csv
from decimal import Decimal

import pytest

from regles.engine import Book, assess
from regles.engine.book import citations
from regles.engine.brake_tests import Coupled, due_test, kinds_of
from regles.engine.holding import hold
from regles.engine.incidents import after_isolation
from regles.engine.margin import one_failure_slows, spare_brakes
from regles.engine.remedies import find_remedies
from regles.rulebooks import shipped_books
from tests.support.notation import codes, document, judged, read
from vehicles.reading.faults import InputError
from vehicles.reading.validation import validate

BOOK = shipped_books()["cz-173-1995"]
OWN = {"source": "project", "basis": "O"}
MODES = {"I": "P", "II": "G"}
PLAIN = "100km/h down=2 stop=1000"


def published(reference_dir, name):
    with (reference_dir / "public" / "cz-brake-tables" / name).open() as file:
        return list(csv.reader(file))


def with_rules(**parts):
    data = BOOK.as_data()
    return validate(Book, data | {key: data.get(key, {}) | part for key, part in parts.items()})


def test_every_cell_and_every_blank_comes_back_through_the_engine(reference_dir):
    # The tables go to 160 km/h, which a freight train may not: a copy with a faster category reads the rest.
    freight = BOOK.categories["freight"].as_data()
    faster = with_rules(percentages={"categories": {"freight": freight | {"speed": freight["speed"] | {"value": 160}}}})

    def row_of(braking, distance_m, permille, speed_kmh, percent):
        route = f"{speed_kmh}km/h down={permille} stop={distance_m}"
        train = read(document(f"loco 100t GP={percent}", "freight", route, braking=braking))
        train.book = BOOK if speed_kmh <= 120 else faster
        return assess(train).sections[0]

    cells = blanks = 0
    for mode, braking in MODES.items():
        for distance_m in (400, 700, 1000):
            (_, *speeds), *rows = published(reference_dir, f"mode-{mode}-{distance_m}m.csv")
            for permille, *percents in rows:
                for speed_kmh, cell in zip(map(int, speeds), percents, strict=True):
                    place = (braking, distance_m, permille, speed_kmh)
                    if cell:
                        cells += 1
                        enough, short = row_of(*place, int(cell)), row_of(*place, int(cell) - 1)
                        assert (enough.required_percent, enough.speed_kmh) == (int(cell), speed_kmh), place
                        assert (short.speed_kmh or 0) < speed_kmh, place
                    else:
                        blanks += 1
                        strongest = row_of(*place, 250)
                        assert (strongest.required_percent, strongest.speed_kmh < speed_kmh) == (None, True), place
    assert cells == 2539
    assert blanks == sum(row.percents.count("-") for table in BOOK.tables.stop for row in table.rows) > 0


@pytest.mark.parametrize("mode", MODES)
def test_every_freight_band_of_kappa_comes_back_at_both_its_ends(reference_dir, mode):
    def assessed(length_m):
        train = f"loco 100t 20m GP=100, 10 × wagon 100t {Decimal(length_m - 20) / 10}m GP=100"
        return judged(train, "freight", "50km/h stop=1000", braking=MODES[mode])

    bands = [row[1:] for row in published(reference_dir, "length-factors.csv") if row[0] == f"freight_{mode}"]
    start_m = 100
    for up_to_m, kappa in bands:
        for length_m in (start_m, int(up_to_m)):
            assessment = assessed(length_m)
            row = assessment.sections[0]
            assert assessment.makeup.length_m == length_m
            assert (row.modes[0].length_factor, row.available_percent) == (Decimal(kappa), int(100 * Decimal(kappa)))
        start_m = int(up_to_m) + 1
    assert len(bands) == {"I": 11, "II": 16}[mode]
    assert "too-long" in codes(assessed(start_m))


def test_it_holds_no_filler_figure_and_each_stated_one_cites_its_article():
    of_other_texts = ("line_classes.", "dangerous_goods.", "etcs.")
    assert not [path for path, each in citations(BOOK) if path.startswith(of_other_texts) and each.source == "decree"]
    cited = {path: each for path, each in citations(BOOK) if not path.startswith(of_other_texts)}
    figures = {path: each.value for path, each in cited.items() if not isinstance(getattr(each, "value", ""), str)}
    assert figures == {
        "general.wagon_plausible": Decimal("1.5"),
        "general.other_plausible": Decimal("2.5"),
        "general.axle_load": 25,
        "percentages.categories.freight.speed": 120,
        "percentages.rise_speed": 20,
        "brake_tests.longest_stand": 24,
    }
    assert {cited[path].basis for path in figures} == {"C"}
    assert [path for path, each in cited.items() if each.basis != "C" and not each.at] == []
    assert BOOK.label.render("en") == "cz-173-1995 v1 (from an official text)"
    assert "not certified" in BOOK.about.en


def test_what_is_left_to_the_operator_is_named_until_a_copy_adds_it():
    def named(book):
        train = read(document("loco 100t P=90, wagon 50t P=50", "freight", PLAIN))
        train.book = book
        return " ".join(found.message.render("en") for found in assess(train).findings)

    points = ("mixing of G and P", "unbraked vehicles in a row", "holding")
    added = [
        {"percentages": {"one_regime": OWN}},
        {"composition": {"unbraked_run": {"value": 3, "unit": "vehicles", **OWN}}},
        {"tables": {"holding": {"name": "Own", "rows": [{"permille": 10, "percent": 8}], **OWN}}},
    ]
    assert all(point in named(BOOK) for point in points)
    for point, parts in zip(points, added, strict=True):
        assert [each for each in points if each not in named(with_rules(**parts))] == [point]
    assert named(with_rules(**added[0], **added[1], **added[2])) == ""


def test_the_decree_knows_one_kind_of_test():
    rules = BOOK.brake_tests
    tested = [Coupled(1, True, 2), Coupled(2, False, 2), Coupled(3, False, 2), Coupled(4, False, 2)]
    assert {kind: name.render("fr") for kind, name in kinds_of(rules).items()} == {"complet": "essai de frein"}
    assert due_test(rules, tested, tested[:-1]) is None
    for now in ([*tested, Coupled(5, False, 2)], tested[:2] + tested[3:], [Coupled(9, True, 2), *tested[1:]]):
        due = due_test(rules, tested, now)
        assert (due.met_by, due.label.render("en"), len(due.positions)) == (["complet"], "brake test", len(now))


def test_a_book_cannot_ask_for_a_kind_of_test_that_it_lacks():
    with pytest.raises(InputError, match=r"brake_tests\.added\.value: The book has no such kind"):
        with_rules(brake_tests={"added": {"value": "partiel", "unit": "test", **OWN}})


@pytest.mark.parametrize(
    ("train", "others", "summary"),
    [
        ("loco 100t GP=60 set=G, 9 × wagon 100t P=60", {}, "Turn the regime handle to P: vehicle 1"),
        ("loco 100t P=90, wagon 20t G=20, 9 × wagon 100t P=62", {}, "Isolate the brake: vehicle 2"),
        ("loco 100t GP=60, 9 × wagon 100t GP=60", {"braking": "G"}, "Brake the train in P."),
        ("loco 100t 80m GP=100, 9 × wagon 100t 70m GP=100", {}, "Brake the train in G."),
        ("loco 100t P=90, wagon 100t pipe, 8 × wagon 100t P=60", {}, "Set off: vehicle 2"),
    ],
)
def test_remedies_bring_a_train_to_its_planned_speed(train, others, summary):
    assessment = judged(train, "freight", PLAIN, **others)
    assert assessment.verdict != "compliant"
    offered = {each.summary.render("en"): each.assessment.verdict for each in find_remedies(assessment)}
    assert [verdict for words, verdict in offered.items() if words.startswith(summary)] == ["compliant"], offered


@pytest.mark.parametrize(("locomotive_t", "spare"), [(62, 0), (63, 1), (131, 2)])
def test_the_margin_counts_after_kappa(locomotive_t, spare):
    # At 520 m, 60 % needs 607 t. The wagons bring 612 t, at 68 t each.
    assessment = judged(f"loco 100t 70m P={locomotive_t}, 9 × wagon 100t 50m P=68", "freight", PLAIN)
    assert (spare_brakes(assessment), one_failure_slows(assessment)) == (spare, spare == 0)


def test_after_an_isolation_the_train_slows_or_stops_and_has_no_last_resort():
    train = read(document("loco 100t P=60, 9 × wagon 100t P=60", "freight", f"{PLAIN}, {PLAIN}"))
    slowed, stopped = after_isolation(train, [3], 1), after_isolation(train, [10], 1)
    assert (slowed.kind, slowed.speeds_kmh) == ("continue", [95])
    assert (stopped.kind, stopped.speeds_kmh) == ("rescue", [None])
    assert stopped.remedies[0].assessment.verdict != "refused"
    assert hold(BOOK, train.vehicles[1:], 5).kind == "undecided"
