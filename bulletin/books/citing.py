"""Who answers for a figure. One that an operator changes no longer rests on the source that it was copied with."""

from typing import Any

from regles.engine.figures import Citation

OWN_SOURCE = "operator"
OWN_WORDING = {"fr": "Consigne de l’exploitant", "en": "The operator's consigne"}
OWN_RULE = Citation(source=OWN_SOURCE, basis="O")
CITATION_KEYS = frozenset(Citation.model_fields)


def citation_of(cited: Citation) -> Citation:
    return Citation(source=cited.source, at=cited.at, basis=cited.basis)


def recited(data: Any, citation: Citation) -> Any:
    """Some of a book's data, in which every figure and rule cites this instead."""
    if isinstance(data, list):
        return [recited(item, citation) for item in data]
    if not isinstance(data, dict):
        return data
    if "basis" in data:
        return {key: value for key, value in data.items() if key not in CITATION_KEYS} | citation.as_data()
    return {key: recited(value, citation) for key, value in data.items()}


def with_own_source(data: dict[str, Any]) -> dict[str, Any]:
    """A book's data, with the operator's consigne among its sources if anything cites it."""
    if OWN_SOURCE in data["sources"] or not _cites_own_source(data):
        return data
    return {**data, "sources": {**data["sources"], OWN_SOURCE: OWN_WORDING}}


def _cites_own_source(data: object) -> bool:
    if isinstance(data, dict):
        return (
            data["source"] == OWN_SOURCE
            if "basis" in data and "source" in data
            else _cites_own_source([*data.values()])
        )
    return isinstance(data, list) and any(map(_cites_own_source, data))
