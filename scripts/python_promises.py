"""What the public Python names promise, as sentences about each name.

A result type that is not exported is known by the way to it, as in `lookup().offers`, so it may be
renamed or moved.
"""

import ast
import dis
import inspect
import re
import sys
import typing
from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache, cached_property
from importlib import import_module
from typing import Any

PACKAGES = ("designs", "hppda_search")
PROTOCOLS = ("__bool__", "__contains__", "__getitem__", "__hash__", "__iter__", "__len__", "__lt__")
Promises = dict[str, set[str]]


def python_promises(released: Container[str] | None = None) -> Promises:
    """The promises of both packages. A class exported since `released` counts as a result type."""
    exported = {
        f"{package}.{name}": getattr(import_module(package), name)
        for package in PACKAGES
        for name in import_module(package).__all__
    }
    walk = _Walk()
    for name, value in exported.items():
        if inspect.isclass(value) and (released is None or name in released):
            walk.public_classes.setdefault(value, name)
    for name, value in exported.items():
        walk.promises[name].add("exists")
        if inspect.isclass(value):
            walk.add_class(name, value, ())
            if not issubclass(value, BaseException):
                walk.promises[name].update(_arguments(value, bound=False))
        elif callable(value):
            walk.add_function(name, value, (), bound=False)
    return dict(walk.promises)


class _Walk:
    """Follows return types and attributes until it meets a public class."""

    def __init__(self) -> None:
        self.promises: Promises = defaultdict(set)
        self.public_classes: dict[type, str] = {}

    def add_function(self, name: str, function: Any, way: tuple[type, ...], *, bound: bool) -> None:
        self.promises[name].update(["can be called", *_arguments(function, bound=bound)])
        self._add_result(f"{name}()", function, way)

    def add_class(self, name: str, cls: type, way: tuple[type, ...]) -> None:
        way = (*way, cls)
        self.promises[name].update(self._kinds(cls))
        if fields := getattr(cls, "_fields", None):
            self.promises[name].add(f"unpacks as {', '.join(fields)}")
        for base in filter(_is_ours, cls.__mro__):
            self.promises[name].update(f"supports {p}" for p in PROTOCOLS if vars(base).get(p))
            annotations = inspect.get_annotations(base)
            for member in {*annotations, *vars(base), *_set_by_init(base)}:
                if member.startswith("_"):
                    continue
                path = f"{name}.{member}"
                value = inspect.getattr_static(cls, member, None)
                if inspect.isfunction(value):
                    self.add_function(path, value, way, bound=True)
                elif isinstance(value, classmethod | staticmethod):
                    self.add_function(path, getattr(cls, member), way, bound=False)
                else:
                    self.promises[path].add("is an attribute")
                    if isinstance(value, property):
                        self._add_result(path, value.fget, way)
                    elif isinstance(value, cached_property):
                        self._add_result(path, value.func, way)
                    else:
                        self._add_value(path, annotations.get(member), base.__module__, way)

    def _add_result(self, name: str, function: Any, way: tuple[type, ...]) -> None:
        function = inspect.unwrap(function)
        self._add_value(name, function.__annotations__.get("return"), function.__module__, way)

    def _add_value(self, name: str, annotation: Any, module: str, way: tuple[type, ...]) -> None:
        for cls in _classes_in(annotation, module):
            if cls in self.public_classes:
                self.promises[name].update(self._kinds(cls))
            elif cls not in way:
                self.add_class(name, cls, way)

    def _kinds(self, cls: type) -> Iterator[str]:
        for base in cls.__mro__[:-1]:
            if base in self.public_classes:
                yield f"is a {self.public_classes[base]}"
            elif base.__module__ == "builtins":
                yield f"is a {base.__name__}"


def _arguments(function: Any, *, bound: bool) -> Iterator[str]:
    parameters = list(inspect.signature(function).parameters.values())
    for position, parameter in enumerate(parameters[1:] if bound else parameters, 1):
        name, kind = parameter.name, parameter.kind
        if name.startswith("_"):  # A private argument is no promise.
            continue
        if kind is parameter.VAR_KEYWORD:
            for options in _classes_in(parameter.annotation, function.__module__):
                yield from (f"takes {key} by name" for key in options.__annotations__)
        elif kind is parameter.VAR_POSITIONAL:
            yield "takes any number of arguments"
        else:
            if kind is not parameter.KEYWORD_ONLY:
                yield f"takes {name} as argument {position}"
            if kind is not parameter.POSITIONAL_ONLY:
                yield f"takes {name} by name"
            if parameter.default is parameter.empty:
                yield f"needs {name}"
            else:
                yield f"defaults {name} to {parameter.default!r}"


def _is_ours(cls: type) -> bool:
    return cls.__module__.partition(".")[0] in PACKAGES


def _set_by_init(cls: type) -> set[str]:
    init = vars(cls).get("__init__")
    steps = dis.get_instructions(init) if inspect.isfunction(init) else ()
    return {step.argval for step in steps if step.opname == "STORE_ATTR"}


def _classes_in(annotation: Any, module: str) -> Iterator[type]:
    """The project's classes that an annotation mentions."""
    if isinstance(annotation, typing.ForwardRef):
        annotation = annotation.__forward_arg__
    if isinstance(annotation, typing.TypeVar) and annotation.__constraints__:
        annotation = annotation.__constraints__[0]  # The public result comes first.
    if isinstance(annotation, str):
        for word in re.findall(r"\w+", annotation):
            if not isinstance(value := _meaning(word, module), str):
                yield from _classes_in(value, module)
    elif inspect.isclass(annotation) and _is_ours(annotation):
        yield annotation
    elif isinstance(annotation, typing.TypeVar):
        yield from _classes_in(annotation.__bound__, module)
    elif (origin := typing.get_origin(annotation)) is not typing.Literal and origin:
        for argument in (origin, *typing.get_args(annotation)):
            yield from _classes_in(argument, module)


def _meaning(word: str, module: str) -> Any:
    if word in vars(sys.modules[module]):
        return vars(sys.modules[module])[word]
    source, name = _imports(module).get(word, (None, None))
    return source and getattr(import_module(source), name)


@cache
def _imports(module: str) -> dict[str, tuple[str, str]]:
    """A module's imports from the project, with those that only a type checker makes."""
    return {
        alias.asname or alias.name: (node.module, alias.name)
        for node in ast.walk(ast.parse(inspect.getsource(sys.modules[module])))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(PACKAGES)
        for alias in node.names
    }
