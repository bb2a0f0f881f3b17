"""The import hook that serves the table of moved names."""

import sys
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from auctions.moved.table import MOVED

OLD_MODULES = {key.partition(":")[0] for key in MOVED}


class MovedWarning(DeprecationWarning):
    """A program uses a name of an earlier release."""


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


def _forward(module: ModuleType, name: str) -> Any:
    """An old module's `__getattr__`."""
    old = module.__name__
    target = MOVED.get(f"{old}:{name}")
    if target is None and old in MOVED and _may_have_moved(module, name):
        target = f"{MOVED[old]}:{name}" if hasattr(import_module(MOVED[old]), name) else None
    if target is None:
        raise AttributeError(f"module {old!r} has no attribute {name!r}")
    found = resolve_name(target)
    advice = "is deprecated" if target.startswith("auctions.moved.") else f"is now {target.replace(':', '.')}"
    warnings.warn(f"{old}.{name} {advice}", MovedWarning, stacklevel=2)
    return found


def _may_have_moved(module: ModuleType, name: str) -> bool:
    """`from package import part` asks for an attribute before it looks for a module."""
    inner, path = f"{module.__name__}.{name}", vars(module).get("__path__", [])
    return not (name.startswith("_") or inner in OLD_MODULES or PathFinder.find_spec(inner, path))


def _released_names(old: str) -> list[str]:
    whole = dir(import_module(MOVED[old])) if old in MOVED else []
    single = [key.partition(":")[2] for key in MOVED if key.startswith(f"{old}:")]
    return sorted({name for name in (*whole, *single) if not name.startswith("_")})


class _Gone(Loader):
    """For a module that has no file any more."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(__getattr__=partial(_forward, module), __all__=_released_names(module.__name__))


class _Kept(SourceFileLoader):
    """For a module that has lost some names, or has become a package."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_forward, module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in OLD_MODULES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:  # a folder left behind by an upgrade, with no module in it, has no origin
            spec.loader = _Kept(name, spec.origin)
            return spec
        return ModuleSpec(name, _Gone(), is_package=any(old.startswith(f"{name}.") for old in OLD_MODULES))
