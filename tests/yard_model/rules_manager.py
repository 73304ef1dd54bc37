"""What the rules manager decides, and tells the site."""

import datetime

from tests.yard_model.physical.line import Limit, day_of


def _in_days(world, days):
    return day_of(world.now) + datetime.timedelta(days=days)


def publish(world, percents, in_days):
    ask, day = world.site.ask, _in_days(world, in_days)
    draft = ask("POST", "rulebooks/rfn/copy/", {})
    path = f"rulebooks/{draft.json()['ref']}/"
    figures = {f"indices.categories.{index}.percents[0].percent": percent for index, percent in percents.items()}
    draft = ask("PATCH", path, {"figures": figures}, headers={"If-Match": draft["ETag"]})
    publication = {"in_force_from": day.isoformat(), "accepted_remarks": draft.json()["remarks_key"]}
    ask("POST", f"{path}publish/", publication, headers={"If-Match": draft["ETag"]})
    world.note(f"publish {percents} from {day}")
    world.yard.books.append((day, percents))


def limit_speed(world, section, speed_kmh, in_days):
    day = _in_days(world, in_days)
    days = {"first_day": day.isoformat(), "last_day": day.isoformat()}
    world.site.ask("POST", "limits/", {"section": section, "speed_kmh": speed_kmh, **days})
    world.note(f"limit {section} to {speed_kmh} km/h on {day}")
    world.yard.limits.append(Limit(section, speed_kmh, day))


def set_retired(world, name, is_retired):
    """`name` is the book's, or that of its fastest goods category."""
    if name == "rfn":
        world.site.ask("PUT", "rulebooks/rfn/clearing/", {"retired": is_retired})
    else:
        world.site.ask("PUT", f"rulebooks/rfn/clearing/{name}/", {"retired": is_retired, "with_dependants": True})
    world.note(f"{'retire' if is_retired else 'bring back'} {name}")
    (world.yard.retired.add if is_retired else world.yard.retired.discard)(name)
