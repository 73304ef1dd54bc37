"""Other people's wagons in the composer: from a list, by hand, and several at once."""

import hashlib

from django.core.files.uploadedfile import SimpleUploadedFile
from pytest_django.asserts import assertContains, assertNotContains

from bulletin.exchange.models import ListLayout
from bulletin.trains.journeys import judge
from tests.bulletin.formats.lists.support import HEADER, KEYS, LOAD, SPEED, THREE, grid, text
from tests.support.files import as_xlsx
from tests.support.railway import european, locomotive_number, wagon_number
from tests.support.trains import consist, make_train
from vehicles.models import Vehicle

FIGURES = {
    "tare_kg": "24",
    "length_m": "14,04",
    "axles": "4",
    "braked_t": "52",
    "braked_regime": "G",
    "max_speed_kmh": "100",
}
UNCLEAR = text(grid(header=[*HEADER[:LOAD], "Poids", *HEADER[LOAD + 1 :]]))


def stranger(rank):
    return european(33807929000 + rank)


def counted(train):
    return [(each.gross_kg, each.braked_t) for each in judge(train).legs[0].assessment.vehicles]


def answering(content, **answers):
    digest = hashlib.sha256(content.encode()).hexdigest()
    return {"text": content, "load_unit": "t", "answers_for": digest} | {
        f"answer-{key}": value for key, value in answers.items()
    }


def test_a_preview_changes_nothing_and_an_answer_is_remembered_only_once_the_list_is_added(desk, train):
    assertContains(desk.post(train, "paste", **answering(UNCLEAR)), "What does it hold?", status_code=422)
    answered = answering(UNCLEAR, **{"column-F": "load:t", "all-regime": "G"})
    assertContains(desk.post(train, "paste", preview="1", **answered), "3 vehicles are ready")
    assert (len(train.vehicles), ListLayout.objects.count()) == (6, 0)

    desk.post(train, "paste", **answered)
    assert (len(train.vehicles), ListLayout.objects.get().columns) == (9, {"F": "load:t"})
    response = desk.post(train, "paste", preview="1", **answering(UNCLEAR.replace("56", "50")))
    assertContains(response, "remembered")
    assertContains(response, "3 vehicles are ready")


def test_answers_about_one_list_are_not_taken_for_another(desk, train):
    answered = answering(UNCLEAR, **{"column-F": "load:t"}) | {"text": UNCLEAR.replace("56", "50")}
    assert desk.post(train, "paste", **answered).status_code == 422


def test_a_tab_is_asked_for_each_time(desk, train):
    content = as_xlsx(grid(), grid()[:2])
    given = {"load_unit": "t", "answers_for": hashlib.sha256(content).hexdigest()}
    assert (
        desk.post(
            train, "paste", file=SimpleUploadedFile("a.xlsx", content), **given, **{"answer-tab": "Sheet1"}
        ).status_code
        == 200
    )
    assert len(train.vehicles) == 7
    assertContains(
        desk.post(train, "paste", file=SimpleUploadedFile("a.xlsx", content), **given), "Which tab", status_code=422
    )


def test_a_list_with_no_locomotive_replaces_the_wagons_behind_the_trains_own(desk, train):
    desk.post(train, "paste", replace="on", **answering(text(grid())))
    assert [entry["number"] for entry in train.vehicles] == [locomotive_number(), *KEYS]


def test_figures_that_are_left_for_later_come_as_one_grid(desk, train):
    response = desk.post(train, "paste", later="on", **answering(text([line[:SPEED] for line in grid()])))
    assertContains(response, "data-opens-grid")
    rows = desk.get(train, "figures/").context["form"].rows
    shown = {field.html_name: field.value() for row in rows for field in row if field.value() is not None}
    desk.post(train, "figures", **shown | {row["max_speed_kmh"].html_name: "100" for row in rows})
    assert ([row.number for row in rows][-1], counted(train)[6:]) == (THREE, [(80_500, 52), (23_500, 26), (40_000, 27)])


def test_a_grid_with_a_slip_saves_nothing_and_marks_it(desk, railway):
    train = make_train(vehicles=consist(2, w1={"number": stranger(1)}, w2={"number": stranger(2)}))
    one, two = (f"v{entry['id']}" for entry in train.vehicles[1:])
    given = {f"{one}-{name}": value for name, value in {**FIGURES, "load_kg": "56"}.items()}
    given |= {f"{two}-tare_kg": "", f"{two}-load_kg": "0", f"{two}-type": "Eaos", "registers": "on"}
    assertContains(desk.post(train, "figures", **given | {f"{one}-axles": "40"}), "from 2 to 32", status_code=422)
    assert (train.revision, Vehicle.objects.filter(key=stranger(2)).exists()) == (1, False)
    desk.post(train, "figures", **given)
    assert (counted(train)[1:], Vehicle.objects.get(key=stranger(2)).type.code) == (
        [(80_000, 52), (24_000, 26)],
        "Eaos",
    )


def test_a_grid_sent_again_after_a_conflict_leaves_a_colleagues_weighing_and_figures_alone(desk, railway):
    light = {f"w{rank}": {"number": stranger(rank), "load_kg": 20_000} for rank in (1, 2)}
    train = make_train(vehicles=consist(2, **light))
    opened = desk.get(train, "figures/").context
    mine = {f"v{train.vehicles[1]['id']}-{name}": value for name, value in FIGURES.items()}
    desk.set(train, 2, weighed_load_kg="56")
    desk.set(train, 3, **FIGURES | {"load_kg": "60", "braked_t": "40"})

    def send(context, typed):
        shown = {field.html_name: field.value() or "" for row in context["form"].rows for field in row}
        return desk.post(train, "figures", **shown | typed, opened=context["opened"], revision=context["revision"])

    told = send(opened, mine)
    assert told.status_code == 409
    assert send(told.context, {}).status_code == 200
    assert counted(train)[1:] == [(80_000, 52), (84_000, 40)]


def test_a_wagon_is_typed_in_one_row_and_is_not_registered(desk, train):
    lacking = desk.post(train, "add", number=stranger(1), load="56", tare_kg="24")
    assertContains(lacking, "Still needed: Length (m), Axles, Braked weight (t), Speed (km/h)", status_code=422)
    desk.post(
        train,
        "add",
        number=f"33 TEN 80 D-VTG {stranger(1)[4:11]}-{stranger(1)[11]} Zacns 24 000 kg",
        load="56",
        **FIGURES,
    )
    assert (counted(train)[-1], Vehicle.objects.filter(key=stranger(1)).exists()) == ((80_000, 52), False)


def test_the_same_as_the_last_never_lends_a_braked_weight_to_a_lighter_wagon_or_another_series(desk, train):
    desk.post(train, "add", number=stranger(1), load="56", **FIGURES)
    assertContains(
        desk.post(train, "add", number=stranger(2), load="0", like_last="on"), "so light a load", status_code=422
    )
    desk.post(train, "add", number=stranger(2), load="0", like_series="on", braked_t="26")
    desk.post(train, "add", number=stranger(3), load="60", like_series="on")
    desk.post(train, "add", number=stranger(4), load="10", like_series="on")
    assert counted(train)[6:] == [(80_000, 52), (24_000, 26), (84_000, 52), (34_000, 26)]
    assert desk.post(train, "add", number=european(33804950001), load="56", like_series="on").status_code == 422


def test_a_type_is_proposed_from_the_series_and_registering_is_optional(desk, train):
    assertContains(desk.get(train, "suggestions/", number=european(33805375900)), "As the type Eaos")
    assertNotContains(desk.get(train, "suggestions/", number=stranger(1)), "As the type")
    desk.post(train, "add", number=wagon_number(71), load="56", type="Eaos")
    desk.post(train, "add", number=wagon_number(72), load="0", type="Eaos", registers="on")
    assert counted(train)[6:] == [(80_000, 52), (24_000, 26)]
    assert [Vehicle.objects.filter(key=wagon_number(rank)).exists() for rank in (71, 72)] == [False, True]


def test_saving_a_wagons_form_leaves_its_braked_weight_with_the_load_that_it_was_for(desk, train):
    desk.post(train, "add", number=stranger(1), load="56", **FIGURES)
    revision = train.revision
    desk.set(train, 7)
    assert train.revision == revision
    assertContains(desk.set(train, 7, load_kg="0"), "no longer holds")
    assertContains(desk.set(train, 7, note="Emptied"), "no longer holds")
    desk.set(train, 7, braked_t="26")
    assert counted(train)[-1] == (24_000, 26)


def test_a_lighter_load_than_was_weighed_is_a_question(desk, train):
    desk.set(train, 2, weighed_load_kg="60")
    assertContains(desk.set(train, 2, load_kg="0"), "Which load counts?", status_code=422)
    desk.set(train, 2, load_kg="0", weighing="keep")
    assert counted(train)[1][0] == 84_000
    desk.set(train, 2, weighing="drop")
    assert counted(train)[1][0] == 24_000


def test_several_vehicles_are_changed_in_one_step(desk, train):
    selected = ",".join(str(entry["id"]) for entry in train.vehicles[2:4])
    assert desk.post(train, "selection", selected=selected).status_code == 422
    desk.post(
        train,
        "selection",
        selected=selected,
        load_kg="0",
        regime="P",
        un_numbers="1203",
        danger_labels="3",
        leaves_after="A-B",
    )
    changed = {"load_kg": 0, "regime": "P", "un_numbers": ["1203"], "danger_labels": ["3"], "leaves_after": "A-B"}
    assert train.entries() == consist(5, w2=changed, w3=changed)
    desk.do(train, "undo")
    assert train.entries() == consist(5)
