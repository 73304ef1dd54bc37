"""Bring the French catalogues into step with the source: `python -m scripts.translations`.

Each area has its own file: the texts of `bulletin/trains/` and `templates/trains/` are in
`bulletin/locale/fr/trains.po`. New texts are added empty, or with the translation that another area gives them;
texts no longer used are dropped. What is left to translate is printed, and the exit status is then 1.
"""

import ast
import io
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polib
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

from scripts.catalogues import METADATA, PACKAGES, ROOT, compile_catalogues

KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "Message": None,
    "phrase": None,
    "gettext_lazy": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}
PLACEHOLDER = re.compile(r"\{\w+\}|%\(\w+\)[sd]")


class Text(NamedTuple):
    context: str
    singular: str
    plural: str


def _sources() -> Iterator[tuple[Path, Path]]:
    """Each source file, with the catalogue that holds its texts."""
    for package in PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            folders = path.relative_to(ROOT / package).parts[:-1]
            if "migrations" not in folders:
                yield path, ROOT / package / "locale" / "fr" / f"{folders[0] if folders else 'common'}.po"
    for path in sorted((ROOT / "templates").rglob("*.*")):
        folders = path.relative_to(ROOT / "templates").parts[:-1]
        yield path, ROOT / "bulletin" / "locale" / "fr" / f"{folders[0] if folders else 'common'}.po"


def _bare_call(node: ast.AST) -> str:
    if not isinstance(node, ast.Call) or (name := ast.unparse(node.func).rpartition(".")[2]) not in KEYWORDS:
        return ""
    texts = [repr(argument.value) if isinstance(argument, ast.Constant) else "other" for argument in node.args]
    return f"{name}({', '.join(texts)})"


def _texts(path: Path) -> Iterator[Text]:
    code = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        # Babel would miss a call inside an f-string, so it is given the calls alone, with their plain texts.
        tree = ast.parse(code)
        code = "\n".join(map(_bare_call, ast.walk(tree)))
        if path.parent == ROOT / "bulletin" / "commands" and path.stem != "__init__":
            # A command's docstring is its help.
            yield Text("", ast.get_docstring(tree) or "", "")
    else:
        code = "\n".join(line.strip() for line in templatize(code).splitlines())
    for _, message, _, context in extract("python", io.BytesIO(code.encode()), KEYWORDS):
        singular, plural = (message, "") if isinstance(message, str) else message[:2]
        yield Text(context or "", singular, plural)


def used_texts() -> dict[Path, set[Text]]:
    used: dict[Path, set[Text]] = defaultdict(set)
    for source, catalogue in _sources():
        used[catalogue].update(_texts(source))
    return {catalogue: texts for catalogue, texts in used.items() if texts}


def translations() -> dict[Path, dict[Text, list[str]]]:
    """What each catalogue holds: one French form for a text, or two for a plural."""
    return {
        path: {
            Text(entry.msgctxt or "", entry.msgid, entry.msgid_plural): (
                list(entry.msgstr_plural.values()) or [entry.msgstr]
            )
            for entry in polib.pofile(str(path))
        }
        for package in PACKAGES
        for path in sorted((ROOT / package / "locale" / "fr").glob("*.po"))
    }


def problems() -> list[str]:
    """Texts that are untranslated, unused, translated in two ways, or whose figures differ in French."""
    used, held = used_texts(), translations()
    found = []
    first_seen: dict[Text, tuple[Path, list[str]]] = {}
    for path in sorted({*used, *held}):
        name, entries = path.relative_to(ROOT), held.get(path, {})
        found += [f"{name}: unused: {text.singular}" for text in entries.keys() - used.get(path, set())]
        for text in sorted(used.get(path, ())):
            french = entries.get(text, [""])
            if not all(french):
                found.append(f"{name}: untranslated: {text.singular}")
                continue
            if set(PLACEHOLDER.findall(french[-1])) != set(PLACEHOLDER.findall(text.plural or text.singular)):
                found.append(f"{name}: other figures in French: {text.singular}")
            other_path, other = first_seen.setdefault(text, (path, french))
            if other != french:
                found.append(f"{name}: {text.singular!r} is {french[0]!r} here, {other[0]!r} in {other_path.name}")
    return found


def update() -> None:
    used, held = used_texts(), translations()
    known = {text: french for entries in held.values() for text, french in entries.items() if all(french)}
    for path in held.keys() - used.keys():
        path.unlink()
    for path, texts in used.items():
        catalogue = polib.POFile(wrapwidth=0)
        catalogue.metadata = METADATA
        for text in sorted(texts):
            own = held.get(path, {}).get(text, [""])
            french = own if all(own) else known.get(text, ["", ""])
            entry = polib.POEntry(msgid=text.singular, msgctxt=text.context or None)
            if text.plural:
                entry.msgid_plural, entry.msgstr_plural = text.plural, dict(enumerate(french))
            else:
                entry.msgstr = french[0]
            catalogue.append(entry)
        path.parent.mkdir(parents=True, exist_ok=True)
        catalogue.save(str(path))


if __name__ == "__main__":
    update()
    compile_catalogues()
    remaining = problems()
    print("\n".join(remaining) or "Every text is translated.")
    sys.exit(bool(remaining))
