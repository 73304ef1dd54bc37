"""A zen-engine decision graph that computes the braked percentage of a train document, and nothing else."""

import json
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import zen

_GROSS = "(#.markings.tare_kg + (#.load_kg ?? 0))"
_STEPS = "#.markings.brake.steps"
_HAULED = "#.markings.kind != 'locomotive'"
_IN_G = f"((#.regime ?? ({_HAULED} ? $.wagons : $.locomotives)) == 'G')"
_LOADED = f"len({_STEPS}) > 1 and #.lever != 'empty' and {_GROSS} >= {_STEPS}[1].from_t * 1000"
_STEP = f"({_LOADED} ? {_STEPS}[1] : {_STEPS}[0])"
_MARKED = f"(({_IN_G} ? {_STEP}.G : {_STEP}.P) ?? 0)"
_WEIGHT = f"(#.markings.brake.device == 'proportional' ? min([{_GROSS} / 1000, {_MARKED}]) : {_MARKED})"
_BRAKED = f"#.brake_state == 'isolated' or {_STEPS} == null ? 0 : floor({_WEIGHT} / (#.brake_state == 'half' ? 2 : 1))"

# Less than the engine counts: two steps at most, no closed cock, no share for a wagon in G among wagons in P.
_EXPRESSIONS = {
    "wagons": "(braking ?? (category in ['MA100', 'MA90', 'MA80', 'marchandises'] ? 'G' : 'P')) == 'G' ? 'G' : 'P'",
    "locomotives": (
        f"rulebook == 'rfn' and $.wagons == 'P' and (braking == 'LL' or sum(map(vehicles, {_HAULED} ? {_GROSS} : 0))"
        " > 800000) ? 'G' : $.wagons"
    ),
    "percent": f"floor(100 * sum(map(vehicles, {_BRAKED})) / ceil(sum(map(vehicles, {_GROSS})) / 1000))",
}


def braked_percentage() -> Callable[[dict[str, Any] | str], int]:
    expressions = [{"id": key, "key": key, "value": value} for key, value in _EXPRESSIONS.items()]
    nodes: list[dict[str, Any]] = [
        {"id": "train", "name": "train", "type": "inputNode"},
        {"id": "count", "name": "count", "type": "expressionNode", "content": {"expressions": expressions}},
        {"id": "result", "name": "result", "type": "outputNode"},
    ]
    edges = [{"id": one["id"], "sourceId": one["id"], "targetId": other["id"]} for one, other in pairwise(nodes)]
    decision = zen.ZenEngine().create_decision(json.dumps({"nodes": nodes, "edges": edges}))
    return lambda train: int(decision.evaluate(train)["result"]["percent"])
