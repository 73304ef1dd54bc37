"""Train + route + rule book -> assessment. Exact arithmetic, no Django, no I/O.

train = read_train(json_text, sources)      # or resolve(document, sources)
assessment = assess(train)
assessment.as_dict("fr")
"""

from regles.engine.assessing import assess
from regles.engine.book import Book
from regles.engine.document import Section, TrainDocument, VehicleEntry
from regles.engine.reading import read_train
from regles.engine.resolving import Sources, resolve
from regles.engine.result import Assessment
from regles.engine.train import Train, Vehicle

__all__ = [
    "Assessment",
    "Book",
    "Section",
    "Sources",
    "Train",
    "TrainDocument",
    "Vehicle",
    "VehicleEntry",
    "assess",
    "read_train",
    "resolve",
]
