"""A student's functions as syntax trees, from which changed copies are built."""

import ast
import builtins
import copy
import linecache
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import lru_cache
from types import CodeType, FunctionType
from typing import Any, TypeAlias

import numpy as np

from .._code import own_functions, surroundings
from ..diagnosis._findings import Line

Definition: TypeAlias = ast.FunctionDef | ast.Lambda

NUMPY = "_checker_numpy"  # The name under which an edit can use NumPy.
_BUILT = "_checker_built"
# Hundreds of copies are run, so they must not draw or write. Such statements are left out,
_OUTPUT = re.compile(
    r"print|display|(plt|pyplot|logging)\..*|dl\.(show|grid|table)"
    r"|.*\b(imshow|imwrite|imsave|waitKey|save\w*|show|to_csv|tofile)"
)
# and code that reaches outside in any other way is not run in a changed form at all.
_OUTSIDE = re.compile(
    rf"{_OUTPUT.pattern}|open|exec|eval|__import__|get_ipython.*|.*\b(Path|write\w*|unlink)"
    r"|(os|sys|shutil|subprocess|socket|requests|urllib)\..*"
)


@dataclass(frozen=True, eq=False)
class Place:
    """Where a node hangs in the tree of one function."""

    function: FunctionType
    parent: ast.AST
    field: str
    index: int | None
    depth: int

    @property
    def node(self) -> Any:
        held = getattr(self.parent, self.field)
        return held if self.index is None else held[self.index]

    def put(self, node: ast.AST) -> None:
        if self.index is None:
            setattr(self.parent, self.field, node)
        else:
            getattr(self.parent, self.field)[self.index] = node


@dataclass(frozen=True, eq=False)
class Edit:
    """One small change. Edits with the same `kind` and `variant` do the same in other places."""

    place: Place
    kind: str
    variant: str
    change: Callable[[Any], ast.AST]  # Returns a new node, and leaves the old one as it is.
    rank: int  # The likeliest come first.


class Source:
    """An answer with its helpers. Building a copy never touches the student's own objects."""

    def __init__(self, answer: object) -> None:
        self.functions = own_functions(answer)
        self._outside = {function: surroundings(function) for function in self.functions}
        self._compiled: dict[FunctionType, CodeType] = {}
        found = {function: _definition(function) for function in self.functions}
        self.trees = {function: tree for function, tree in found.items() if tree}
        for function, tree in self.trees.items():
            self._outside[function] |= _detach(function, tree)
        calls = (node for tree in self.trees.values() for node in ast.walk(tree))
        if any(_is_call_to(_OUTSIDE, node) for node in calls):
            self.trees = {}

    def places(self) -> Iterator[Place]:
        for function, tree in self.trees.items():
            yield from _places(function, tree, 0)

    def line(self, place: Place) -> Line:
        code, number = place.function.__code__, place.node.lineno
        text = linecache.getline(code.co_filename, number).strip()[:200]
        return Line(code.co_name, number, text)

    def build(
        self, edits: Sequence[Edit] = (), instead: Mapping[FunctionType, Any] | None = None
    ) -> Callable[..., Any]:
        """Return a copy of the answer with these edits, and with some helpers replaced."""
        codes = self._compile(edits)
        spaces = {function: self._namespace(function) for function in self.functions}
        built: dict[FunctionType, Any] = {}
        for function, space in spaces.items():
            if function in codes:
                exec(codes[function], space)
                built[function] = space[_BUILT]
            else:
                built[function] = _with_globals(function, space)
        built |= instead or {}
        for space in spaces.values():
            space |= {
                name: built[value]
                for name, value in space.items()
                if isinstance(value, FunctionType) and value in built
            }
        return built[self.functions[0]]

    def _compile(self, edits: Sequence[Edit]) -> dict[FunctionType, CodeType]:
        edited = {edit.place.function for edit in edits}
        for function in self.trees.keys() - edited - self._compiled.keys():
            self._compiled[function] = _compiled(function, self.trees[function])
        with ExitStack() as undo:
            for edit in sorted(edits, key=lambda edit: -edit.place.depth):
                old = edit.place.node
                undo.callback(edit.place.put, old)
                edit.place.put(_located(edit.change(old), old))
            changed = {function: _compiled(function, self.trees[function]) for function in edited}
        return self._compiled | changed

    def _namespace(self, function: FunctionType) -> dict[str, Any]:
        space = {name: _protected(value) for name, value in self._outside[function].items()}
        name = function.__globals__.get("__name__")
        return {"__builtins__": builtins, "__name__": name, NUMPY: np, **space}


def _protected(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        value = value.view()
        value.flags.writeable = False
    elif type(value) is list:
        value = list(map(_protected, value))
    elif type(value) is dict:
        value = {key: _protected(item) for key, item in value.items()}
    elif type(value) is set:
        value = set(value)
    return value


def _with_globals(function: FunctionType, space: dict[str, Any]) -> FunctionType:
    code, defaults = function.__code__, function.__defaults__
    twin = FunctionType(code, space, None, defaults, function.__closure__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


@lru_cache(maxsize=8)
def _definitions(text: str) -> list[Definition]:
    try:
        return [node for node in ast.walk(ast.parse(text)) if isinstance(node, Definition)]
    except (SyntaxError, ValueError, RecursionError):
        return []


def _definition(function: FunctionType) -> Definition | None:
    code = function.__code__
    found = [
        node
        for node in _definitions(
            "".join(linecache.getlines(code.co_filename, function.__globals__))
        )
        if getattr(node, "name", "<lambda>") == code.co_name
        and [*getattr(node, "decorator_list", []), node][0].lineno == code.co_firstlineno
        and len(node.args.posonlyargs + node.args.args) == code.co_argcount
    ]
    return copy.deepcopy(found[0]) if len(found) == 1 else None


def _detach(function: FunctionType, tree: Definition) -> dict[str, Any]:
    """Make a definition stand alone, and return the values of its defaults by their new names."""
    values: dict[str, Any] = {}
    arguments = tree.args
    by_keyword = [(function.__kwdefaults__ or {}).get(one.arg) for one in arguments.kwonlyargs]
    pairs: list[tuple[list[Any], Any]] = [
        (arguments.defaults, function.__defaults__ or ()),
        (arguments.kw_defaults, by_keyword),
    ]
    for nodes, given in pairs:
        for index, (node, value) in enumerate(zip(nodes, given, strict=False)):
            if node is not None and not isinstance(node, ast.Constant):
                values[name := f"_checker_default_{len(values)}"] = value
                nodes[index] = ast.copy_location(ast.Name(name, ast.Load()), node)
    for node in ast.walk(tree):
        if isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, ast.FunctionDef):
            node.returns = None
    if isinstance(tree, ast.FunctionDef):
        tree.decorator_list, tree.name = [], _BUILT
    for place in list(_places(function, tree, 0)):
        if isinstance(place.node, ast.Expr) and _is_call_to(_OUTPUT, place.node.value):
            place.put(ast.copy_location(ast.Pass(), place.node))
    return values


def _is_call_to(pattern: re.Pattern[str], node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and bool(pattern.fullmatch(ast.unparse(node.func)))


def _places(function: FunctionType, parent: ast.AST, depth: int) -> Iterator[Place]:
    for field, held in ast.iter_fields(parent):
        for index, node in enumerate(held) if isinstance(held, list) else [(None, held)]:
            if isinstance(node, ast.expr | ast.stmt):
                yield Place(function, parent, field, index, depth)
            if isinstance(node, ast.AST) and not isinstance(node, ast.JoinedStr | ast.Raise):
                yield from _places(function, node, depth + 1)


def _located(new: ast.AST, old: ast.AST) -> ast.AST:
    if not hasattr(new, "lineno"):
        ast.copy_location(new, old)
        for child in ast.iter_child_nodes(new):
            _located(child, old)
    return new


def _compiled(function: FunctionType, tree: Definition) -> CodeType:
    statement: Any = tree
    if isinstance(tree, ast.Lambda):
        statement = _located(ast.Assign([ast.Name(_BUILT, ast.Store())], tree), tree)
    module = ast.Module([statement], [])
    return compile(module, function.__code__.co_filename, "exec", dont_inherit=True)
