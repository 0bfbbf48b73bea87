"""What edits are written with: ways to read a syntax tree, and to make new nodes."""

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ._source import NUMPY, Definition

Change: TypeAlias = Callable[[Any], ast.AST]
Proposal: TypeAlias = tuple[str, str, Change, int]  # Kind, variant, change and rank.


@dataclass(frozen=True)
class Context:
    parameters: Sequence[str]
    variables: Sequence[str]
    unread: Sequence[str]
    numbers: Sequence[float]  # Those of the solution.
    images: Sequence[str]  # The parameters that are given uint8 arrays.
    lists: Sequence[str]


def context_of(tree: Definition, numbers: Sequence[float], images: Sequence[str]) -> Context:
    nodes = list(ast.walk(tree))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    variables = [node.arg for node in nodes if isinstance(node, ast.arg)]
    variables += [name.id for name in names if isinstance(name.ctx, ast.Store) and name.id != "_"]
    read = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    variables = list(dict.fromkeys(variables))
    unread = [name for name in variables if name not in read]
    lists = [
        ast.unparse(node.targets[0])
        for node in nodes
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.List | ast.ListComp)
    ]
    return Context([one.arg for one in tree.args.args], variables, unread, numbers, images, lists)


def called(node: ast.AST) -> str:
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "attr", getattr(function, "id", ""))


def operand(call: Any) -> ast.AST:
    """What a call works on: `a` in both `np.clip(a, 0, 1)` and `a.clip(0, 1)`."""
    owner = getattr(call.func, "value", None)
    is_function = owner is None or ast.unparse(owner).split(".")[0] in (
        "np",
        "numpy",
        "math",
        "cv2",
    )
    return call.args[0] if is_function or owner is None else owner


def nothing(_: Any) -> ast.AST:
    return ast.Pass()


def altered(node: Any, **fields: Any) -> Any:
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def setting(**fields: Any) -> Change:
    return lambda old: altered(old, **fields)


def parsed(text: str) -> Any:
    return ast.parse(text.replace("np.", f"{NUMPY}.").replace("$", "_part"), mode="eval").body


def template(text: str, parts: Callable[[Any], Sequence[ast.AST]] | None = None) -> Change:
    """A change to this expression, in which `$1` and `$2` stand for the old node or its `parts`."""

    def change(old: Any) -> ast.AST:
        filling = dict(zip(("_part1", "_part2"), parts(old) if parts else [old], strict=False))
        return _filled(parsed(text), filling)

    return change


def _filled(node: Any, filling: dict[str, ast.AST]) -> Any:
    if isinstance(node, list):
        return [_filled(item, filling) for item in node]
    if isinstance(node, ast.Name) and node.id in filling:
        return filling[node.id]
    if not isinstance(node, ast.AST):
        return node
    return type(node)(**{name: _filled(item, filling) for name, item in ast.iter_fields(node)})
