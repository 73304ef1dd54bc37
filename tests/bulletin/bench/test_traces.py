import pytest

from bulletin.bench.drawing import draw
from bulletin.bench.traces import read_traces, write_traces
from bulletin.formats.sheets import write_grid
from tests.support.bench import answer
from tests.support.damage import damaged, endings
from vehicles.reading.faults import InputError

TRACES = [
    {"place": "wagon 1", "points": [[0, 0], [0.5, 1.25], [1, -2]]},
    {"place": "wagon 6", "points": [[0, 1], [1, 3]]},
]


@pytest.mark.parametrize(
    "content",
    [
        "t,wagon 1,wagon 6\n0,0,1\n0.5,1.25,\n1,-2,3\n",
        "Essai à 70 km/h\n\nTemps (s);wagon 1 (t);wagon 6 (t)\n0;0;1\n0,5;1,25;\n1;−2;3\n".encode("utf-16"),
        "temps [ms]\twagon 1 en kg\twagon 6 (kN)\n0\t0\t9.81\n500\t1250\n1000\t-2000\t29.43\n",
        write_grid([["t", "wagon 1", "wagon 6"], [0, 0, 1], ["0.5", "1.25", None], [1, -2, 3]], "xlsx", "en"),
    ],
    ids=["plain", "french", "units", "workbook"],
)
def test_a_sheet_is_read_as_people_save_it_and_a_blank_is_no_sample(content):
    found = read_traces(content)
    assert [
        {**trace, "points": [[time, round(force, 9)] for time, force in trace["points"]]} for trace in found
    ] == TRACES


def test_traces_written_for_the_form_are_read_back():
    traces = [*TRACES, {"place": 'a;"b" (rear)', "points": [[0.125, 1.125], [1.125, 100]]}]
    assert read_traces(write_traces(traces)) == traces


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0;1\n1;2\n", "Expected a header"),
        ("t\n0\n", "Expected a header"),
        ("t;a\n0;1\n1;5O\n", 'row 3, column B "a": Expected a number'),
        ("t;a\n0;1\n;2\n", "row 3, column A"),
        ("t;a\n1;1\n1;2\n", "Expected more than 1"),
        ("t;a\n0;4000\n1;2\n", "looks like kg"),
        ("t;a (lbf)\n0;1\n1;2\n", "not one of the units"),
        ("t;a MN\n0;0.1\n1;0.2\n", "not one of the units"),
        ("t;a\n0;1;7\n1;2\n", "row 2, column C: This column has no header"),
        ("t;a;b\n0;1;1\n1;2\n", "at least two samples"),
        ("t;;b\n0;1;1\n", "row 1, column B"),
        ("t" + ";a" * 9, "At most 8 traces"),
    ],
)
def test_a_fault_names_its_cell(content, cause):
    with pytest.raises(InputError) as caught:
        read_traces(content)
    assert cause in str(caught.value)


def test_a_long_trace_is_thinned_for_drawing_but_keeps_its_peak():
    points = [[rank / 100, 10 if rank == 2503 else rank % 3] for rank in range(5000)]
    drawn = draw(answer("coupler-forces", traces=[{"place": "a", "points": points}]).plot, "en")
    (stroke,) = drawn.strokes
    assert len(stroke.points) < 2000
    assert min(y for _, y in stroke.points) == {label: y for y, label in drawn.y_ticks}["10"]


def test_a_damaged_sheet_is_either_refused_in_words_or_can_be_drawn():
    sound = "Temps (s);tête (t);queue (kN)\n0;0;10\n0,5;1,25;\n1;-2;30\n".encode()

    def attempt(dice):
        assert draw(answer("coupler-forces", traces=read_traces(damaged(sound, dice))).plot, "fr").strokes

    seen = endings(attempt, 300)
    assert (seen.total(), len(seen)) == (300, 2)
