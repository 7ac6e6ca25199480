"""What a program can rely on: public names and signatures, commands and their flags, and settings."""

import dataclasses
import inspect
import re
from collections.abc import Mapping
from importlib import import_module
from typing import Literal, get_args, get_origin

import typer

MODULES = ["unswap", "unswap_client"]
MODULES += [f"unswap.{name}" for name in ("formats", "metrics", "paper", "simulation", "video")]
_PROTOCOLS = ("__enter__", "__exit__", "__iter__", "__len__", "__getitem__")


def describe():
    """Every public thing by its full name, with what a caller must know of it."""
    from unswap_server.cli import app
    from unswap_store.settings import Settings

    found = {f"UNSWAP_{name.upper()}": {} for name in Settings.model_fields}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            found |= _thing(f"{module.__name__}.{name}", getattr(module, name))
    return found | _command("unswap", typer.main.get_command(app))


def breaks(old, new):
    """Each way in which a program written against `old` could fail on `new`."""
    for name, was in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        now = new[name]
        if was.get("kind") != now.get("kind"):
            yield f"{name} was a {was.get('kind')}, and is a {now.get('kind')}"
            continue
        if now.get("values") is not None and "values" in was:
            lost = [value for value in was["values"] or ["free text"] if value not in now["values"]]
            yield from (f"{name} lost {value}" for value in lost)
        yield from (f"{name} is no longer a {base}" for base in was.get("bases", []) if base not in now["bases"])
        if any(key.startswith("_") for key in was.get("required", [])):
            continue  # only Unswap itself could call it
        yield from (f"{name} lost {key}" for key in was.get("keywords", []) if key not in now["keywords"])
        before, after = was.get("positions", []), now.get("positions", [])
        if after[: len(before)] != before:
            yield f"{name} took {before} by position, and takes {after}"
        yield from (f"{name} requires {key}" for key in now.get("required", []) if key not in was["required"])


def _thing(name, value):
    if inspect.isclass(value):
        return _class(name, value)
    if get_origin(value) is Literal:
        return {name: {"values": list(get_args(value))}}
    if isinstance(value, Mapping | tuple | list):
        return {name: {"values": sorted(getattr(each, "key", each) for each in value)}}
    return {name: _signature(value) if callable(value) else {}}


def _class(name, cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("unswap")]
    # An exception with no constructor of its own has no signature.
    plain = issubclass(cls, Exception) and not inspect.isfunction(cls.__init__)
    found = {name: {} if plain else _signature(cls)}
    if issubclass(cls, Exception):
        found[name]["bases"] = [base.__name__ for base in cls.__mro__[1:]]
    members = {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    members |= set(getattr(cls, "model_fields", ()))
    for base in ours:
        members |= set(vars(base)) - {"model_config"}
        members |= _assigned(inspect.getsource(base))
    for member in sorted(members):
        if not member.startswith("_") or member in _PROTOCOLS:
            value = getattr(cls, member, None)
            found[f"{name}.{member}"] = _signature(value) if inspect.isroutine(value) else {}
    return found


def _assigned(source):
    """The attributes that a class's code gives its instances."""
    targets = re.findall(r"^\s*(self\.\w+(?:, self\.\w+)*)(?:: [^=\n]+)? = ", source, flags=re.MULTILINE)
    return {name for target in targets for name in re.findall(r"self\.(\w+)", target)}


def _signature(function):
    kinds = inspect.Parameter
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    named = [each for each in given if each.kind not in (kinds.VAR_POSITIONAL, kinds.VAR_KEYWORD)]
    keywords = [each.name for each in named if each.kind != kinds.POSITIONAL_ONLY]
    return {
        "kind": "callable",
        "positions": [each.name for each in named if each.kind != kinds.KEYWORD_ONLY],
        "keywords": keywords + ["**" for each in given if each.kind == kinds.VAR_KEYWORD],
        "required": [each.name for each in named if each.default is kinds.empty],
    }


def _command(name, command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    labels = {each.name: f"argument {place}" for place, each in enumerate(arguments, 1)}
    required = [labels.get(each.name) or max(each.opts, key=len) for each in command.params if each.required]
    found = {f"$ {name}": {"kind": "command", "required": required}}
    for each in command.params:
        choices = each.type_descriptor.choices
        kind = "switch" if getattr(each, "is_flag", False) else "value"
        for label in [labels[each.name]] if each in arguments else [*each.opts, *each.secondary_opts]:
            found[f"$ {name} {label}"] = {"kind": kind, "values": choices and list(map(str, choices))}
            if each.multiple or each.nargs == -1:
                found[f"$ {name} {label}, repeated"] = {}
    for word, subcommand in getattr(command, "commands", {}).items():
        found |= _command(f"{name} {word}", subcommand)
    return found
