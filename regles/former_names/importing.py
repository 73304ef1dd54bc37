"""Serves the names of `table` to `import`, each with a deprecation warning that says where it is now."""

import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import TYPE_CHECKING, Any, cast

from regles.former_names.table import ADAPTERS, EMPTIED_PACKAGES, MOVED_MODULES, MOVED_NAMES, STILL_PUBLIC

if TYPE_CHECKING:
    from importlib.abc import Loader

_MOVED_PREFIXES = tuple(f"{name}." for name in MOVED_MODULES)


def serve_former_names() -> None:
    # First, or a module of a moved package would be found there, and loaded a second time under its former name.
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if name in EMPTIED_PACKAGES:
            return ModuleSpec(name, None, is_package=True)
        if name in MOVED_NAMES:
            spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
            spec.loader = cast("Loader", _WithMovedNames(spec.loader) if spec.loader else _OnlyMovedNames())
            return spec
        if f"{name}.".startswith(_MOVED_PREFIXES):
            former = next(each for each in MOVED_MODULES if f"{name}.".startswith(f"{each}."))
            return ModuleSpec(name, cast("Loader", _MovedModule(MOVED_MODULES[former] + name.removeprefix(former))))
        return None


class _MovedModule:
    """The former name gives the very module, so that its classes and its state exist once."""

    def __init__(self, now: str) -> None:
        self._now = now

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._now)
        if module.__name__ not in STILL_PUBLIC:
            _warn(f"{module.__name__} is deprecated: use {self._now}.")


class _OnlyMovedNames:
    """For a module that is gone, and whose names went to several places."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(__all__=list(MOVED_NAMES[module.__name__]), __getattr__=partial(_moved, module.__name__))
        _warn(f"{module.__name__} is deprecated: regles.former_names.table says where its names are now.")


class _WithMovedNames:
    """For a module that still exists: it loads as usual, then also answers for the names that it has lost."""

    def __init__(self, usual: Any) -> None:
        self._usual = usual

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)

    def exec_module(self, module: ModuleType) -> None:
        self._usual.exec_module(module)
        vars(module)["__getattr__"] = partial(_moved, module.__name__)


def _moved(module: str, name: str) -> Any:
    if name not in MOVED_NAMES[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, name_now = MOVED_NAMES[module][name].partition(":")
    found = getattr(import_module(home), name_now)
    advice = f"see {home}" if home == ADAPTERS else f"use {home}.{name_now}"
    _warn(f"{module}.{name} is deprecated: {advice}.")
    return found


def _warn(text: str) -> None:
    """It points at the line of the program that asked."""
    warnings.warn(text, DeprecationWarning, stacklevel=3)
