"""The train to scale, as SVG. Lengths on a screen need no exact arithmetic."""

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from regles.engine import Assessment
from regles.engine.counting import Counted

USUAL_WIDTH_PX = 1200
PX_A_METRE = (1.8, 5.5)
HEIGHT, ROOF, FLOOR, RAIL, GAP = 74, 20, 48, 56, 2


def draw(assessment: Assessment) -> SafeString:
    if assessment.makeup is None:
        return SafeString()
    scale = min(max(USUAL_WIDTH_PX / assessment.makeup.length_m, PX_A_METRE[0]), PX_A_METRE[1])
    shapes, left = [], 0.0
    for item in assessment.vehicles:
        width = float(item.vehicle.markings.length_m) * scale
        shapes.append(_vehicle(item, left, width - GAP))
        left += width
    return format_html(
        '<svg width="{width}" height="{height}" viewBox="0 0 {width} {height}" preserveAspectRatio="none" '
        'role="img" aria-label="{label}">'
        '<pattern id="hatching" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">'
        '<path d="M1 0v6"/></pattern><path class="rail" d="M0 {rail}h{width}"/>{shapes}</svg>',
        width=str(round(left)),
        height=str(HEIGHT),
        rail=str(RAIL),
        label=_("The train to scale, its head on the left"),
        # Only figures and regimes go into the shapes.
        shapes=mark_safe("".join(shapes)),
    )


def _vehicle(item: Counted, left: float, width: float) -> str:
    markings, middle = item.vehicle.markings, f"{width / 2:.1f}"
    if markings.kind == "locomotive":
        nose = min(7, width / 4)
        outline = f"M0 {FLOOR}V{ROOF + 10}L{nose:.1f} {ROOF - 3}H{width - nose:.1f}L{width:.1f} {ROOF + 10}V{FLOOR}Z"
    else:
        outline = f"M0 {FLOOR}V{ROOF}H{width:.1f}V{FLOOR}Z"
    load = (FLOOR - ROOF) * _share_loaded(item)
    hatching = "" if item.braked_t else f'<path class="hatched" d="{outline}"/>'
    axles = (5, 11, width - 11, width - 5) if markings.bogies and width > 30 else (5, width - 5)
    wheels = "".join(f'<circle cx="{x:.1f}" cy="{RAIL - 3.5}" r="2.6"/>' for x in axles)
    regime = "none" if not item.braked_t else "g" if item.regime == "G" else "p"
    return (
        f'<g class="{markings.kind} in-{regime}" data-position="{item.position}" transform="translate({left + 1:.1f})">'
        f'<path class="body" d="{outline}"/>'
        f'<rect class="load" y="{FLOOR - load:.1f}" width="{width:.1f}" height="{load:.1f}"/>{hatching}{wheels}'
        f'<text class="regime" x="{middle}" y="12">{item.regime if item.braked_t else "×"}</text>'
        f'<text x="{middle}" y="{HEIGHT - 4}">{item.position}</text></g>'
    )


def _share_loaded(item: Counted) -> float:
    vehicle = item.vehicle
    return min(vehicle.load_kg / (vehicle.markings.max_load_kg or item.gross_kg), 1)
