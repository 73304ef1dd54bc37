"""For tests of a stored train that crosses a border. `railway.store_border` lays its line."""

from bulletin.issued.issuing import issue
from bulletin.trains.journeys import judge
from bulletin.trains.models import Train
from tests.support.bulletins import issue_tested, pdf_pages

CZECH = {"rulebook": "cz-173-1995", "category": "freight"}
IN_P = [{"before": 3, **CZECH, "braking": "P"}]


def now(train):
    return judge(Train.objects.get(pk=train.pk))


def regimes(train):
    return [{item.regime for item in leg.assessment.vehicles if item.acts} for leg in now(train).legs]


def both_bulletins(train):
    return issue_tested(train), issue(None, train.pk, 2, settings_confirmed=True)


def front_page(bulletin, language="en"):
    return pdf_pages(bulletin.printouts.get(language=language).pdf)[0]
