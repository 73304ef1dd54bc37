import datetime
import gzip
import io

import pytest

from bulletin.backups import archive
from vehicles.reading.faults import InputError

HEADING = archive.Heading(version="1", taken_at=datetime.datetime(2027, 1, 12, tzinfo=datetime.UTC), migrations=[])
TABLE = archive.Table(name="yards", columns=["id", "name"], rows=2, last_id=7)
ROWS = [[1, "Łódź\n\u2028"], [2, None]]


def written(heading=HEADING, table=TABLE):
    file = io.BytesIO()
    archive.write(file, heading, [(table, ROWS)])
    return file.getvalue()


def read(data):
    file = io.BytesIO(data)
    return archive.check(file), [(table, list(rows)) for table, rows in archive.tables(file)]


def test_what_is_written_is_read_back():
    assert read(written()) == (HEADING, [(TABLE, ROWS)])


def test_a_file_cut_anywhere_is_refused():
    whole = written()
    for size in range(2, len(whole)):
        with pytest.raises(InputError, match="damaged or incomplete"):
            read(whole[:size])


def test_no_flipped_bit_changes_what_is_read():
    whole, refused = written(), 0
    for place in range(len(whole)):
        try:
            assert read(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :]) == read(whole)
        except InputError:
            refused += 1
    # The rest are in gzip's own header: a date and a system's name.
    assert refused >= len(whole) - 10


def test_an_edited_backup_is_refused():
    with pytest.raises(InputError, match="damaged"):
        read(gzip.compress(gzip.decompress(written()).replace(b"[2,", b"[3,")))


@pytest.mark.parametrize("count", [1, 3])
def test_a_wrong_count_of_rows_is_refused(count):
    with pytest.raises(InputError, match="damaged"):
        read(written(table=TABLE.model_copy(update={"rows": count})))


@pytest.mark.parametrize("data", [b"", b"SQLite format 3\x00", gzip.compress(b"a,b\n1,2\n" * 9, mtime=0)])
def test_another_kind_of_file_is_said_to_be_none(data):
    with pytest.raises(InputError, match="not a file that `bulletin backup` wrote"):
        read(data)


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(InputError, match="later release"):
        read(written(HEADING.model_copy(update={"bulletin_backup": 2})))


def test_a_line_past_the_limit_is_neither_written_nor_read(monkeypatch):
    long = written(table=TABLE.model_copy(update={"name": "x" * 200}))
    monkeypatch.setattr(archive, "LONGEST_LINE", 150)
    with pytest.raises(InputError, match="damaged"):
        read(long)
    with pytest.raises(InputError, match="too large"):
        written(table=TABLE.model_copy(update={"name": "x" * 200}))
