"""Watch a rule while it runs on stand-ins, for the two things that no stand-in can prevent.

A rule may ask what a value really is, as `type` does. And it may keep the value: in a cache, a
global, an attribute or a list. Both show in what the rule can reach, which is its model, its code,
and whatever they name or hold. The code of the libraries is trusted, and is not looked into.
"""

import builtins
import dis
import gc
import math
import sys
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache, partial
from types import (
    CellType,
    CodeType,
    FunctionType,
    MappingProxyType,
    MemberDescriptorType,
    ModuleType,
)
from typing import Any, NamedTuple

from machrep.markov._rules.rule import _AUTHORS

#: The libraries whose objects hold a user's: containers, caches, properties, our own models.
_HOLDERS = {"builtins", "collections", "functools", "types", "weakref", "machrep"}
_TYPE_TESTS = {id(test) for test in (type, id, hasattr, eval, exec, globals)}
_ATOMS = {bool, int, float, str, type(None)}
_GENERATED = "__setattr__", "__delattr__"  # a frozen dataclass's, which ask for its own type
_CACHE = type(lru_cache(len))
_UNSET = object()


class InDoubt(Exception):
    """A short cut might not give the plain answer."""


@contextmanager
def watch(rule: Any, *kinds: type, short_cut: bool = False) -> Iterator[None]:
    """A block after which the rule holds no new object of these kinds.

    If it had kept one, all that it can reach is put back as it was, and its caches are emptied. A
    `short_cut` then raises `InDoubt`, as it does at once if the rule may see through a stand-in.
    """
    before = _reachable(rule)
    if short_cut and not _TYPE_TESTS.isdisjoint(before):
        raise InDoubt
    has_code = _Variables in map(type, before.values())  # of the user's
    restorers = [*filter(None, map(_restorer, before.values()))] if has_code else []
    try:
        yield
    finally:
        after = _reachable(rule) if restorers else {}
        kept = any(issubclass(type(after[key]), kinds) for key in after.keys() - before.keys())
        for restore in restorers if kept else ():
            restore()
    if short_cut and kept:
        raise InDoubt


class _Variables(NamedTuple):
    """The variables of a module that some code uses."""

    module: dict[str, Any]
    names: frozenset[str]


def _reachable(root: Any) -> dict[int, Any]:
    """All that can be reached from the root, by identity."""
    found: dict[int, Any] = {}
    waiting = [root]
    while waiting:
        item = waiting.pop()
        if id(item) not in found:
            found[id(item)] = item
            waiting += [part for part in _parts(item) if type(part) not in _ATOMS]
    return found


def _parts(item: Any) -> list[Any]:
    """What an object holds, or its code names."""
    kind = type(item)
    if kind is _Variables:
        return [item.module.get(name, vars(builtins).get(name)) for name in item.names]
    if kind is FunctionType:  # a library's may wrap a user's
        is_users = _is_users(item.__globals__.get("__name__"))
        return [vars(item), *(_used_by(item) if is_users else ())]
    if issubclass(kind, type):
        if not _is_users_class(item):
            return []
        return [*item.__bases__, *(x for name, x in vars(item).items() if name not in _GENERATED)]
    if kind in (_CACHE, MappingProxyType):  # the dict inside is not ours to put back
        inside = gc.get_referents(item)
        tables = [part for part in inside if type(part) is dict]
        return [part for part in inside if type(part) is not dict] + gc.get_referents(*tables)
    is_holder = _package(kind.__module__) in _HOLDERS or _is_users_class(kind)
    if is_holder and not issubclass(kind, ModuleType):
        return [getattr(item, "__dict__", None), *gc.get_referents(item)]
    return []


def _used_by(function: FunctionType) -> list[Any]:
    """Its defaults, closure and globals, and what it may use of the modules among them."""
    variables, attributes = _names(function.__code__)
    used = [function.__defaults__, function.__kwdefaults__, function.__closure__]
    used.append(_Variables(function.__globals__, variables))
    near = [function.__globals__.get(name) for name in variables]
    near += gc.get_referents(*function.__closure__ or ())
    near += [sys.modules.get(name) for name in attributes]  # imported inside the function
    modules = [item for item in near if type(item) is ModuleType]
    for module in modules:  # grows as we go
        if _is_users(module.__name__) or module is builtins:
            names = attributes & vars(module).keys()
            used.append(_Variables(vars(module), frozenset(names)))
            inner = (vars(module)[name] for name in names)
            modules += [item for item in inner if type(item) is ModuleType and item not in modules]
    return used


@lru_cache(maxsize=1024)
def _names(code: CodeType) -> tuple[frozenset[str], frozenset[str]]:
    """The globals that some code uses, and all its names that are not local."""
    variables = {step.argval for step in dis.get_instructions(code) if "GLOBAL" in step.opname}
    names = set(code.co_names)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            variables |= _names(inner)[0]
            names |= _names(inner)[1]
    return frozenset(variables), frozenset(names)


def _package(module: Any) -> str:
    return str(module).partition(".")[0]


def _is_users(module: Any) -> bool:
    """Whether a module is no library. An installed package that defines a model is not one."""
    package = _package(module)
    if package == "machrep" or package in sys.stdlib_module_names:
        return False
    path = getattr(sys.modules.get(package), "__file__", None) or ""
    return package in _AUTHORS or "-packages" not in path  # as in site-packages


def _is_users_class(cls: type) -> bool:
    """One that was made by a call gives `abc` or `types` as its module, but is not found there."""
    module = cls.__module__
    if module in ("abc", "types"):
        return not hasattr(sys.modules[module], cls.__name__)
    return _is_users(module)


def _restorer(item: Any) -> Callable[[], Any] | None:
    """A function that puts an object back as it is now, if it is of a kind that can change."""
    kind = type(item)
    if issubclass(kind, dict | set):
        return partial(_refill, item, item.update, item.copy())
    if issubclass(kind, list | deque):
        return partial(_refill, item, item.extend, item.copy())
    if kind is _Variables:
        return partial(_reset_variables, item, {n: item.module.get(n, _UNSET) for n in item.names})
    if issubclass(kind, type):
        has_attributes = _is_users_class(item)
    else:
        has_attributes = kind is CellType or (hasattr(kind, "__slots__") and _is_users_class(kind))
    if has_attributes and not issubclass(kind, tuple):
        return partial(_reset_attributes, item, _attributes(item))
    return item.cache_clear if kind is _CACHE else None


def _refill(container: Any, fill: Callable[[Any], None], contents: Any) -> None:
    if list(map(id, gc.get_referents(container))) != list(map(id, gc.get_referents(contents))):
        container.clear()
        fill(contents)


def _reset_variables(variables: _Variables, values: dict[str, Any]) -> None:
    for name, value in values.items():
        if value is _UNSET:
            variables.module.pop(name, None)
        else:
            variables.module[name] = value


def _attributes(item: Any) -> dict[str, Any]:
    """Those of a class, of a closure's cell or in slots. All others are in an ordinary dict."""
    if isinstance(item, type):
        return dict(vars(item))
    if type(item) is CellType:
        contents = gc.get_referents(item)  # a cell may be empty
        return {"cell_contents": contents[0]} if contents else {}
    members = (member for cls in type(item).__mro__ for member in vars(cls).values())
    slots = (member.__name__ for member in members if type(member) is MemberDescriptorType)
    return {name: getattr(item, name) for name in slots if hasattr(item, name)}


def _reset_attributes(item: Any, before: dict[str, Any]) -> None:
    base: Any = type if isinstance(item, type) else object  # a frozen class would refuse
    for name, value in _attributes(item).items():
        if name not in before:
            base.__delattr__(item, name)
        elif value is not before[name]:
            base.__setattr__(item, name, before[name])


def agrees(found: Mapping[Any, Any], at: int, plain: Mapping[Any, Any], within: float) -> bool:
    """Whether a short cut's columns hold the plain answer at one place.

    This catches what cannot be watched, such as compiled code that tells types apart.
    """
    return plain.keys() == found.keys() and all(
        math.isclose(found[name][at], plain[name], rel_tol=within) for name in plain
    )
