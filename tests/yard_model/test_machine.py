import ast
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.yard_model.playing import play


@pytest.mark.django_db(transaction=True)
@pytest.mark.usefixtures("_blank_pdfs")
@pytest.mark.parametrize("seed", [101, 115])
@pytest.mark.slow
def test_every_valid_bulletin_is_true_of_the_yard(seed):
    tally = Counter()
    play(seed, tally, runs=1, steps=30)
    assert tally["bulletins issued"] >= 10
    assert tally["valid bulletins checked"] >= 50


def test_the_physical_yard_imports_nothing_from_the_product():
    imported = set()
    for file in (Path(__file__).parent / "physical").glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import):
                imported |= {each.name for each in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    foreign = {name for name in imported if not name.startswith("tests.yard_model.physical")}
    assert foreign
    assert {name.partition(".")[0] for name in foreign} <= sys.stdlib_module_names
