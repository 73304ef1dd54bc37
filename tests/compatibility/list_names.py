"""Write down the names that a release offers, from a checkout of it. docs/architecture.md has the command."""

import ast
import json
import sys
from pathlib import Path


def offered(checkout):
    """By module: every name that `regles` and `vehicles` define, and each `__all__` and module of `bulletin`."""
    found = {}
    for package in ("bulletin", "regles", "vehicles"):
        for path in sorted((checkout / package).rglob("*.py")):
            parts = path.relative_to(checkout).with_suffix("").parts
            if "migrations" not in parts and parts[-1] != "__main__":
                body = ast.parse(path.read_text(encoding="utf-8")).body
                defined = {} if package == "bulletin" else _defined(body)
                found[".".join(parts).removesuffix(".__init__")] = {"all": _listed(body), "defined": defined}
    return found


def _listed(body):
    assignments = [node for node in body if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__"]
    return ast.literal_eval(assignments[0].value) if assignments else []


def _defined(body, prefix=""):
    """Each name, with its parameters if it is a function. A class's members follow it, as `Class.member`."""
    names = {}
    for node in body:
        if isinstance(node, ast.FunctionDef):
            is_property = any("property" in ast.unparse(each) for each in node.decorator_list)
            parameters = [each.arg for each in (*node.args.posonlyargs, *node.args.args) if each.arg != "cls"]
            names[prefix + node.name] = None if is_property or node.decorator_list else parameters
        elif isinstance(node, ast.ClassDef):
            names[prefix + node.name] = None
            names |= {} if prefix else _defined(node.body, f"{node.name}.")
        elif isinstance(node, (ast.Assign, ast.AnnAssign)) and not prefix:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names |= {each.id: None for target in targets for each in ast.walk(target) if isinstance(each, ast.Name)}
    return {name: each for name, each in names.items() if not _is_private(name)}


def _is_private(name):
    return any(part.startswith("_") and part != "__init__" for part in name.split(".")) or name.endswith(".Meta")


if __name__ == "__main__":
    lines = [f"{json.dumps(module)}: {json.dumps(names)}" for module, names in offered(Path(sys.argv[1])).items()]
    print("{\n" + ",\n".join(lines) + "\n}")
