"""What in a new OpenAPI schema would break a program written for an old one."""

METHODS = ("get", "post", "put", "patch", "delete")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaks(old, new):
    return sorted(set(Comparison(old, new).operations()))


class Comparison:
    def __init__(self, old, new):
        self.old, self.new, self.seen = old, new, set()

    def operations(self):
        for path, methods in self.old["paths"].items():
            for method in methods.keys() & METHODS:
                place = f"{method.upper()} {path}"
                if now := self.new["paths"].get(path, {}).get(method):
                    yield from self.operation(methods[method], now, place)
                else:
                    yield f"{place}: removed"

    def operation(self, old, new, place):
        yield from self.shape(_parameters(old), _parameters(new), f"{place} parameters", sent=True)
        if "requestBody" in new and "requestBody" not in old:
            yield f"{place} body: newly required"
        yield from self.content(old.get("requestBody", {}), new.get("requestBody", {}), f"{place} body", sent=True)
        for status, answer in old["responses"].items():
            if now := new["responses"].get(status):
                yield from self.content(answer, now, f"{place} {status}", sent=False)
                for header in answer.get("headers", {}).keys() - now.get("headers", {}).keys():
                    yield f"{place} {status} {header}: removed"
            elif status.startswith("2"):
                yield f"{place} {status}: removed"

    def content(self, old, new, place, sent):
        for media_type, was in old.get("content", {}).items():
            if now := new.get("content", {}).get(media_type):
                yield from self.shape(was["schema"], now["schema"], place, sent)
            else:
                yield f"{place} {media_type}: removed"

    def shape(self, old, new, place, sent):
        """What is sent may only widen. What is received may gain fields and values, but no other type."""
        if "$ref" in old:
            if (pair := (old["$ref"], new.get("$ref"), sent)) in self.seen:
                return
            self.seen.add(pair)
        were, are = _by_type(old, self.old), _by_type(new, self.new)
        for kind, was in were.items():
            now = are.get(kind) or (are.get("number") if kind == "integer" else None)
            if now:
                yield from self.same_type(was, now, place, sent)
            elif sent and "any" not in are:
                yield f"{place}: no longer takes {kind}"
        if not sent and "any" not in were:
            for kind in are.keys() - were.keys() - ({"integer"} if "number" in were else set()):
                yield f"{place}: may now be {kind}"

    def same_type(self, old, new, place, sent):
        if "enum" in new and "enum" in old:
            yield from (f"{place}: value {value!r} removed" for value in old["enum"] if value not in new["enum"])
        if sent:
            yield from (f"{place}: stricter {keyword}" for keyword in _stricter(old, new))
        was_required, is_required = set(old.get("required", ())), set(new.get("required", ()))
        for name, was in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{place}.{name}: removed"
                continue
            if not sent and name in was_required - is_required:
                yield f"{place}.{name}: may now be absent"
            yield from self.shape(was, new["properties"][name], f"{place}.{name}", sent)
        if sent:
            yield from (f"{place}.{name}: newly required" for name in is_required - was_required)
        for keyword in ("items", "additionalProperties"):
            if isinstance(old.get(keyword), dict) and isinstance(new.get(keyword), dict):
                yield from self.shape(old[keyword], new[keyword], f"{place}[]", sent)


def _parameters(operation):
    """As the fields of one object."""
    given = operation.get("parameters", [])
    required = [each["name"] for each in given if each.get("required")]
    return {"type": "object", "properties": {each["name"]: each["schema"] for each in given}, "required": required}


def _by_type(shape, document):
    """The alternatives of a shape, with references followed."""
    if "$ref" in shape:
        return _by_type(document["components"]["schemas"][shape["$ref"].rpartition("/")[2]], document)
    if options := shape.get("anyOf") or shape.get("oneOf"):
        return {kind: each for option in options for kind, each in _by_type(option, document).items()}
    return {shape.get("type", "any"): {**shape, "enum": [shape["const"]]} if "const" in shape else shape}


def _stricter(old, new):
    yield from (each for each in UPPER_BOUNDS if each in new and (each not in old or new[each] < old[each]))
    yield from (each for each in LOWER_BOUNDS if each in new and (each not in old or new[each] > old[each]))
    if "enum" in new and "enum" not in old:
        yield "enum"
    if "pattern" in new and new["pattern"] != old.get("pattern"):
        yield "pattern"
