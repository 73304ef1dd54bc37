"""What saving sections must not break: the meaning of a code, the routes over them, and their profiles."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise

from bulletin.lines.records import SectionRecord
from regles.models import LineProfile, LineSection, RailNetwork, RouteStep
from vehicles.i18n import Message
from vehicles.reading.faults import Fault, quote


def code_clashes(records: Sequence[SectionRecord], stored: Mapping[str, LineSection]) -> Iterator[Fault]:
    """One code must never name two directions: the wrong one has its gradients swapped."""
    owners = {section.reverse_code: code for code, section in stored.items() if section.reverse_code}
    codes = {*stored, *(each.code for each in records)}
    for index, each in enumerate(records):
        if each.code in owners:
            yield Fault(f"[{index}].code", _taken(each.code))
        reverse = each.reverse_code
        if reverse and (reverse in codes or owners.setdefault(reverse, each.code) != each.code):
            yield Fault(f"[{index}].reverse_code", _taken(reverse))


def _taken(code: str) -> Message:
    return Message("The code {code} already names another section or direction.", code=quote(code))


def unknown_networks(records: Sequence[SectionRecord]) -> Iterator[Fault]:
    known = set(RailNetwork.objects.values_list("code", flat=True)) if any(each.network for each in records) else set()
    for index, each in enumerate(records):
        if each.network and each.network not in known:
            yield Fault(f"[{index}].network", Message("No network has the code {code}.", code=quote(each.network)))


def broken_routes(records: Sequence[SectionRecord], stored: Mapping[str, LineSection]) -> Iterator[Fault]:
    """Judged on the sections as they will be, so that a point can be renamed in all of them at once."""
    moved = {
        each.code: index
        for index, each in enumerate(records)
        if (old := stored.get(each.code)) and (old.ends(False) != (each.start, each.end) or _loses_return(old, each))
    }
    if not moved:
        return

    def point(code: str, field: str) -> str:
        return str(getattr(records[moved[code]] if code in moved else stored[code], field))

    rows = RouteStep.objects.values_list("route__code", "section__code", "backwards")
    for route, grouped in groupby(rows, key=lambda row: row[0]):
        steps = [(code, backwards) for _, code, backwards in grouped]
        for code, backwards in steps:
            if backwards and code in moved and not records[moved[code]].reverse_code:
                message = Message("The route {route} runs this section the other way.", route=quote(route))
                yield Fault(f"[{moved[code]}].reverse_code", message)
        for (earlier, earlier_backwards), (later, backwards) in pairwise(steps):
            joint = (earlier, "start" if earlier_backwards else "end"), (later, "end" if backwards else "start")
            if point(*joint[0]) != point(*joint[1]):
                message = Message("This would break the route {route} in two.", route=quote(route))
                changed = [(code, end) for code, end in joint if point(code, end) != getattr(stored[code], end)]
                yield from (Fault(f"[{moved[code]}].{end}", message) for code, end in changed)


def _loses_return(old: LineSection, new: SectionRecord) -> bool:
    return bool(old.reverse_code) and not new.reverse_code


def profile_misfits(
    records: Sequence[SectionRecord], stored: Mapping[str, LineSection], profiles: Mapping[str, LineProfile]
) -> Iterator[Fault]:
    for index, each in enumerate(records):
        profile = profiles.get(each.code)
        if each.derived and not gives_the_gradients(profile, each):
            yield Fault(f"[{index}].derived", Message("These gradients are not those of the section's profile."))
        if profile and each.length_m and (cause := length_misfit(profile.length_m, each.length_m)):
            yield Fault(f"[{index}].length_m", cause)
        if profile and each.start != each.end and stored[each.code].ends(True) == (each.start, each.end):
            yield Fault(f"[{index}].start", Message("The profile runs the other way: remove it before swapping ends."))


def gives_the_gradients(profile: LineProfile | None, section: SectionRecord) -> bool:
    gradients = (section.down_permille, section.up_permille)
    return profile is not None and (profile.down_permille, profile.up_permille) == gradients


def length_misfit(profile_m: int, section_m: int) -> Message | None:
    """A part with no profile is never taken as level. A metre is allowed for rounding."""
    if abs(profile_m - section_m) <= 1:
        return None
    return Message(
        "The profile covers {profile} m but the section is {section} m long. They must be the same stretch.",
        profile=profile_m,
        section=section_m,
    )
