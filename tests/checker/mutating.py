"""Makes every small change to an answer's text: one operator, number or name at a time."""

import ast
from dataclasses import replace

_OPERATORS = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div, ast.Add),
    ast.Div: (ast.Mult, ast.FloorDiv),
    ast.FloorDiv: (ast.Div,),
    ast.Pow: (ast.Mult,),
}
_COMPARISONS = {ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.Gt, ast.Eq: ast.NotEq}
_NAMES = {"i": "j", "j": "i", "s": "t", "t": "s", "rows": "cols", "padded": "image", "min": "max"}
_METHODS = {"sum": "mean", "mean": "max", "var": "std", "exp": "exp2", "zeros": "ones"}


def _changes(node):
    if isinstance(node, ast.BinOp | ast.AugAssign):
        yield from (("op", kind()) for kind in _OPERATORS.get(type(node.op), ()))
    elif isinstance(node, ast.Compare) and type(node.ops[0]) in _COMPARISONS:
        yield "ops", [_COMPARISONS[type(node.ops[0])]()]
    elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
        yield from (("value", node.value + step) for step in (1, -1))
    elif isinstance(node, ast.Name) and node.id in _NAMES and isinstance(node.ctx, ast.Load):
        yield "id", _NAMES[node.id]
    elif isinstance(node, ast.Attribute) and node.attr in _METHODS:
        yield "attr", _METHODS[node.attr]


def mutants(answer):
    tree = ast.parse(answer.source)
    for node in ast.walk(tree):
        for field, value in _changes(node):
            original = getattr(node, field)
            setattr(node, field, value)
            yield replace(answer, source=ast.unparse(tree))
            setattr(node, field, original)
