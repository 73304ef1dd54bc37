import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph

from bulletin.formats.printing import BODY, text
from bulletin.issued.content import Particulars, Stamped
from regles.engine import Assessment
from vehicles.i18n import Message, render

UNKNOWN = "—"

_MONTHS = Message("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")


@dataclass(frozen=True)
class Sheet:
    """What is being printed, and how its words and figures are written."""

    assessment: Assessment
    language: str
    particulars: Particulars | None

    @property
    def stamped(self) -> Stamped | None:
        """None for a draft."""
        return self.particulars if isinstance(self.particulars, Stamped) else None

    @property
    def is_refused(self) -> bool:
        return self.assessment.verdict == "refused"

    def say(self, value: object, unit: str = "") -> str:
        if value is None:
            return UNKNOWN
        return f"{render(value, self.language)}\N{NO-BREAK SPACE}{unit}" if unit else render(value, self.language)

    def joined(self, *values: object) -> str:
        return " · ".join(self.say(value) for value in values if value)

    def text(self, value: object, look: ParagraphStyle = BODY) -> Paragraph:
        return text(self.say(value), look)

    def ranks(self, positions: Iterable[int]) -> str:
        """As 3, 7–12."""
        spans = []
        for _, pairs in groupby(enumerate(sorted(positions)), lambda pair: pair[1] - pair[0]):
            run = [str(position) for _, position in pairs]
            spans += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
        return ", ".join(spans)

    def column(self, figures: Sequence[Decimal]) -> list[str]:
        """With as many decimals each as the most exact has, so that they line up."""
        places = max(len(f"{figure.normalize():f}".partition(".")[2]) for figure in figures)
        return [f"{figure:.{places}f}".replace(".", "," if self.language == "fr" else ".") for figure in figures]

    def day(self, date: datetime.date) -> str:
        return f"{date.day} {self.say(_MONTHS).split()[date.month - 1]} {date.year}"

    def moment(self, moment: datetime.datetime) -> str:
        return f"{self.day(moment)}, {moment:%H:%M}"
