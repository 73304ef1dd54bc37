"""The site beside the physical yard, and the check that the first says nothing untrue of the second."""

import copy
from collections import Counter

from tests.yard_model import records
from tests.yard_model.physical import line
from tests.yard_model.physical.stock import Wagon
from tests.yard_model.physical.yard import Yard
from tests.yard_model.site import Site


class BrokenPromiseError(AssertionError):
    """The site said something untrue, or refused ordinary work."""


class World:
    def __init__(self, tally: Counter):
        self.site, self.tally = Site(), tally
        self.yard = Yard({number: Wagon() for number in records.WAGONS})
        self.story = []
        self.papers = {}
        self.valid = []
        """The bulletins that read valid at the last check, as REST lists them."""
        self.last_issue = None
        self.backup = None
        self._checked_at = None
        self._lost = []
        """For each restore, the references given until then, and the yard as it really was."""

    @property
    def now(self):
        return self.site.now

    def open(self):
        ask = self.site.ask
        ask("POST", "yards/", {"code": records.YARD, "name": "A"})
        ask("PATCH", "sections/", {"sections": [*map(records.section, line.SPEEDS_KMH)]})
        for code in records.STORED_ROUTES:
            ask("POST", "routes/", records.route(code))
        wagons = [records.wagon(*each) for each in self.yard.wagons.items()]
        ask("PATCH", "vehicles/", {"vehicles": [*map(records.locomotive, records.LOCOMOTIVES), *wagons]})
        self.copied_sections = {
            code: self.site.read(f"routes/{code}/sections/")["route"] for code in records.STORED_ROUTES
        }

    def note(self, text):
        self.story.append(f"{self.now:%d %H:%M:%S}Z  {text}")

    def require(self, holds, fault):
        if not holds:
            raise BrokenPromiseError("\n".join([fault, *self.story]))

    def holds_valid(self, train, leg):
        self.check()
        papers = [self.papers[each["reference"]] for each in self.valid]
        return any((each.train_id, each.leg) == (train.id, leg) for each in papers)

    def check(self):
        # Whatever is told to the site moves the clock.
        if self._checked_at == self.now:
            return
        self._checked_at = self.now
        listed = self.site.read("bulletins/?limit=500")["results"]
        self.valid = [each for each in listed if each["state"] == "valid"]
        for bulletin in self.valid:
            paper = self.papers[bulletin["reference"]]
            yards = [self.yard, *(yard for references, yard in self._lost if paper.reference in references)]
            faults = [fault for yard in yards for fault in yard.untrue(paper, self.now)]
            self.require(not faults, f"{paper.reference} reads valid, but {'; '.join(dict.fromkeys(faults))}.")
        self.tally["valid bulletins checked"] += len(self.valid)

    def back_up(self):
        self.note("back up")
        self.backup = self.site.back_up(), copy.deepcopy(self.yard)

    def restore(self):
        """What was lost still counts against the older bulletins. It counts against new ones once it is told again."""
        self.note("restore the backup")
        file, yard = self.backup
        self.site.restore(file, nothing_lost=False)
        self._lost.append((set(self.papers), self.yard))
        self.yard, self.last_issue = copy.deepcopy(yard), None
        self.tally["restores"] += 1

    def move_house(self):
        self.note("back up, and restore at once with nothing lost")
        self.site.restore(self.site.back_up(), nothing_lost=True)
        self.tally["restores"] += 1
