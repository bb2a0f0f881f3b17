"""What a program can rely on, as lines of text: Python names, page routes, the API and command flags."""

import inspect
import pkgutil
import re
from enum import Enum
from importlib import import_module

from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

PACKAGES = ("auctions", "frontend", "vertiport_site")


def names():
    """Each public function, class, method and property as `module:name`, with the arguments that it takes."""
    for package in PACKAGES:
        found = pkgutil.walk_packages(import_module(package).__path__, f"{package}.")
        for module in (package, *(each.name for each in found)):
            if not re.search(r"\.(migrations|wsgi|moved)\b", module):
                yield from _members(import_module(module), module, f"{module}:")


def _members(holder, module, prefix):
    for name, stored in list(vars(holder).items()):
        if name.startswith("_") or name == "media":  # Django adds `media` to every form.
            continue
        if inspect.isclass(holder) and type(stored).__name__ in ("property", "cached_property"):
            yield prefix + name
        elif callable(thing := getattr(holder, name, None)) and getattr(thing, "__module__", "") == module:
            yield prefix + name + ("" if _made_by_a_library(thing) else arguments(thing))
            if inspect.isclass(thing):
                yield from _members(thing, module, f"{prefix}{name}.")


def _made_by_a_library(thing):
    """The arguments of such a class change with Python or the library, and are not ours to keep."""
    if not inspect.isclass(thing):
        return False
    ours = (vars(base) for base in thing.__mro__ if base.__module__.startswith(PACKAGES))
    return issubclass(thing, Enum) or not any(own.keys() & {"__init__", "__new__"} for own in ours)


def arguments(thing):
    """Such as `(case,options=,*,workers=)`, where = marks an optional one. Empty if Python cannot tell."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    words = []
    for parameter in parameters:
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            words.append(parameter.name + ("" if parameter.default is parameter.empty else "="))
    return f"({','.join(words)})"


def takes_every_call(old, new):
    """Whether each call that suited the arguments `old` suits `new`, and means the same."""
    (old_order, old_all), (new_order, new_all) = _parse(old), _parse(new)
    return (
        bool(new)
        and new_order[: len(old_order)] == old_order
        and old_all.keys() <= new_all.keys()
        and all(old_all.get(name) for name, required in new_all.items() if required)
    )


def _parse(text):
    """The names that can be given by position, and for every name whether it is required."""
    required = {name: not optional for name, optional in re.findall(r"(\w+)(=?)", text)}
    return re.findall(r"\w+", text.partition("*")[0]), required


def routes(resolver=None, above="/"):
    for entry in (resolver or get_resolver()).url_patterns:
        path = above + re.sub(r"<.*?>", "*", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from routes(entry, path)
        else:
            yield path


def api():
    """Each operation with its query parameters, and the fields of each shape in the schema."""
    schema = SchemaGenerator().get_schema(public=True)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            yield (call := f"{method.upper()} {path}")
            yield from (f"{call} ?{p['name']}" for p in operation.get("parameters", ()) if p["in"] == "query")
    for shape, definition in schema["components"]["schemas"].items():
        yield from (f"{shape}.{field}" for field in definition.get("properties", ()))


def commands():
    usual = BaseCommand().create_parser("vertiport", "")._option_string_actions.keys()
    for name, app in get_commands().items():
        if app.partition(".")[0] in PACKAGES:
            yield name
            parser = load_command_class(app, name).create_parser("vertiport", name)
            yield from (f"{name} {flag}" for flag in parser._option_string_actions.keys() - usual)


KINDS = {"routes": routes, "api": api, "commands": commands}
"""What is kept for as long as its line is still there. Names are looked up instead, since they may move."""
