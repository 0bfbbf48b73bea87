"""The small changes that are tried on a student's code."""

import ast
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ._source import NUMPY, Definition, Edit, Place, Source

# What a line is told when an edit of each kind mends it. The kinds are also mistake ids.
NOTES = {
    "needless_conversion": "This line rounds values, or keeps them in a type that is too narrow.",
    "needless_limit": "This line cuts values off at a limit.",
    "needless_rescaling": "This line rescales values by their minimum or maximum.",
    "wrong_white": "This line works with 255, on another scale than the exercise.",
    "wrong_padding": "This line pads in another way than the exercise asks for.",
    "returns_too_much": "This line returns more than the result.",
    "needless_check": "This line refuses an input that the exercise allows.",
    "fixed_shape": "This line has a fixed shape, where it should follow the input.",
    "list_as_index": "This line indexes with a list of arrays, which picks whole rows, not pixels.",
    "wrong_index": "An index in this line picks along another axis than it should.",
    "shared_array": "This line works on the array itself, where it needs a copy.",
    "off_by_one": "Something in this line is off by one: an index, a count, or the end of a range.",
    "wrong_operator": "An operator or a sign in this line is not the right one.",
    "wrong_number": "A number in this line is not the right one.",
    "misplaced_bracket": "The brackets in this line do not group its terms as they should.",
    "wrong_order": "Two things in this line have changed places.",
    "wrong_function": "This line uses a function that is not the right one here.",
    "wrong_variable": "This line uses a variable that is not the right one here.",
    "extra_step": "This line has a term or a step that does not belong.",
    "missing_step": "A term or a step is missing in this line.",
}
# Habits from code that was written for 0-255 pictures. They often come several at once.
HABITS = tuple(NOTES)[:9]

_Change: TypeAlias = Callable[[Any], ast.AST]
_Proposal: TypeAlias = tuple[str, str, _Change, int]  # Kind, variant, change and rank.

_OPERATORS: dict[type, tuple[type[ast.operator], ...]] = {
    ast.Add: (ast.Sub, ast.Mult),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Div, ast.Add, ast.Pow),
    ast.Div: (ast.FloorDiv, ast.Mult),
    ast.FloorDiv: (ast.Div,),
    ast.Pow: (ast.Mult,),
    ast.BitXor: (ast.Pow,),
    ast.BitAnd: (ast.BitOr,),
    ast.BitOr: (ast.BitAnd,),
    ast.MatMult: (ast.Mult,),
}
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv)
_COMPARISONS: tuple[type[ast.cmpop], ...] = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)
_ALIKE = [
    group.split()
    for group in (
        "sum mean median prod",
        "min max",
        "minimum maximum",
        "argmin argmax",
        "var std",
        "log log10 log2",
        "exp exp2",
        "sqrt square abs",
        "real abs",
        "zeros ones",
        "zeros_like ones_like",
        "floor ceil",
        "fftshift ifftshift",
        "fft fft2 ifft2",
        "rand randn",
        "random standard_normal",
        "uniform normal",
        "list sorted",
        "ravel flatten",
        "xrange range",
    )
]
_INTEGER_TYPE = re.compile(r"(\w+\.)?u?int\d*_?|['\"]u?int\d*['\"]")
_ROUNDING = {"int", "round", "rint", "around", "floor", "ceil", "trunc", "fix"}
_LIMITING = {"min", "max", "minimum", "maximum"}
_UNARY = {"abs", "absolute", "sqrt", "square", "exp", "log", "fftshift", "ifftshift", "sign"}


@dataclass(frozen=True)
class _Context:
    parameters: Sequence[str]
    variables: Sequence[str]
    unread: Sequence[str]
    numbers: Sequence[float]  # Those of the solution.
    images: Sequence[str]  # The parameters that are given uint8 arrays.
    lists: Sequence[str]


def edits_of(source: Source, numbers: Sequence[float], images: Sequence[str]) -> list[Edit]:
    contexts = {key: _context(tree, numbers, images) for key, tree in source.trees.items()}
    return [
        Edit(place, *proposal)
        for place in source.places()
        for propose in (_habits, _operators, _numbers, _calls, _names, _additions, _statements)
        for proposal in propose(place, contexts[place.function])
    ]


def _context(tree: Definition, numbers: Sequence[float], images: Sequence[str]) -> _Context:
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
    return _Context([one.arg for one in tree.args.args], variables, unread, numbers, images, lists)


def _habits(place: Place, context: _Context) -> Iterator[_Proposal]:
    node, name = place.node, _called(place.node)
    if isinstance(node, ast.Name | ast.Attribute | ast.Constant) and place.field != "func":
        text = ast.unparse(node)
        if _INTEGER_TYPE.fullmatch(text):
            yield "needless_conversion", "", _template("float"), 0
        elif re.fullmatch(r"\w+\.BORDER_\w+", text):
            yield "wrong_padding", "", lambda old: _with(old, attr="BORDER_REFLECT"), 0
        elif re.fullmatch(r"(np|numpy)\.float", text):
            yield "wrong_function", "float", _template("float"), 0
        elif text in ("255", "255.0"):
            yield "wrong_white", "", _template("1.0"), 0
    if place.field == "slice" and _is_list(node, context):
        yield "list_as_index", "", _template("tuple($1)"), 0
    if place.field == "args" and _is_fixed_shape(node) and context.parameters:
        yield "fixed_shape", "", _template(f"np.shape({context.parameters[0]})[:2]"), 0
    if name in _ROUNDING or _INTEGER_TYPE.fullmatch(name):
        yield "needless_conversion", "", _operand, 0
    elif name == "clip":
        yield "needless_limit", "", _operand, 0
    elif name in _LIMITING and len(node.args) == 2:
        for keep in (0, 1):
            if isinstance(node.args[1 - keep], ast.Constant):
                yield "needless_limit", "", lambda old, keep=keep: old.args[keep], 0  # type: ignore[misc]
    elif name == "normalize" and node.args:
        yield "needless_rescaling", "", _operand, 0
    elif name == "pad" and len(node.args) > 1:
        mirrored = _template("np.pad($1, $2, 'symmetric')", lambda old: old.args[:2])
        yield "wrong_padding", "", mirrored, 0
    elif name in ("zeros_like", "empty_like") and not node.keywords:
        yield "needless_conversion", "", _template("$1 * 1.0"), 0
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.FloorDiv) and _is_stored(place):
        yield "needless_conversion", "", _setting(op=ast.Div()), 0
    if isinstance(node, ast.BinOp) and _is_extreme(node.right):
        yield "needless_rescaling", "", lambda old: old.left, 0
    elif isinstance(node, ast.AugAssign) and _is_extreme(node.value):
        yield "needless_rescaling", "", _nothing, 0
    elif isinstance(node, ast.Assign) and _is_masked_limit(node):
        yield "needless_limit", "", _nothing, 0
    elif isinstance(node, ast.Return) and isinstance(node.value, ast.Tuple):
        yield "returns_too_much", "", lambda old: ast.Return(old.value.elts[0]), 0
    elif isinstance(node, ast.Raise | ast.Assert):
        yield "needless_check", "", _nothing, 0


def _operators(place: Place, context: _Context) -> Iterator[_Proposal]:
    node = place.node
    if isinstance(node, ast.BinOp | ast.AugAssign):
        right = node.right if isinstance(node, ast.BinOp) else node.value
        if isinstance(node, ast.BinOp) and _is_step_of_one(node):
            yield "off_by_one", f"no {type(node.op).__name__}", lambda old: old.left, 0
        for other in _OPERATORS.get(type(node.op), ()):
            # A large power of a whole number takes very long, and nothing can interrupt it.
            if other is not ast.Pow or isinstance(node.op, ast.BitXor) or _may_be_exponent(right):
                variant = f"{type(node.op).__name__} {other.__name__}"
                yield "wrong_operator", variant, _setting(op=other()), 1
        for other in _ARITHMETIC if isinstance(node.op, (*_ARITHMETIC, ast.Pow)) else ():
            if other not in (type(node.op), *_OPERATORS[type(node.op)]):
                yield "wrong_operator", f"any {other.__name__}", _setting(op=other()), 4
    if isinstance(node, ast.BinOp):
        yield from _regroupings(node)
        if isinstance(node.op, ast.Sub | ast.Div):
            yield "wrong_order", "", lambda old: ast.BinOp(old.right, old.op, old.left), 3
        yield "extra_step", f"right {ast.dump(node.right)}", lambda old: old.left, 2
        if isinstance(node.op, ast.Add | ast.Mult | ast.Sub):
            yield "extra_step", f"left {ast.dump(node.left)}", lambda old: old.right, 2
    elif isinstance(node, ast.UnaryOp):
        yield "wrong_operator", "sign", lambda old: old.operand, 2
    elif isinstance(node, ast.Compare) and isinstance(node.ops[0], _COMPARISONS):
        for kind in _COMPARISONS:
            if not isinstance(node.ops[0], kind):
                variant = f"{type(node.ops[0]).__name__} {kind.__name__}"
                yield "wrong_operator", variant, _setting(ops=[kind(), *node.ops[1:]]), 2
    elif isinstance(node, ast.BoolOp):
        either = ast.Or() if isinstance(node.op, ast.And) else ast.And()
        yield "wrong_operator", "logic", _setting(op=either), 2
    elif isinstance(node, ast.Tuple) and len(node.elts) == 2:
        yield "wrong_order", "pair", lambda old: ast.Tuple(old.elts[::-1], old.ctx), 3


def _regroupings(node: ast.BinOp) -> Iterator[_Proposal]:
    def to_right(old: Any) -> ast.AST:
        return ast.BinOp(old.left.left, old.left.op, ast.BinOp(old.left.right, old.op, old.right))

    def to_left(old: Any) -> ast.AST:
        return ast.BinOp(ast.BinOp(old.left, old.op, old.right.left), old.right.op, old.right.right)

    def sign_outside(old: Any) -> ast.AST:
        return ast.UnaryOp(old.left.op, ast.BinOp(old.left.operand, old.op, old.right))

    def into_call(old: Any) -> ast.AST:
        first, *rest = old.left.args
        return _with(old.left, args=[ast.BinOp(first, old.op, old.right), *rest])

    def round_the_sum(old: Any) -> ast.AST:  # a * b + c / d becomes a * (b + c) / d
        inside = ast.BinOp(old.left.right, old.op, old.right.left)
        return ast.BinOp(
            ast.BinOp(old.left.left, old.left.op, inside), old.right.op, old.right.right
        )

    left, right = isinstance(node.left, ast.BinOp), isinstance(node.right, ast.BinOp)
    for possible, change in (
        (left, to_right),
        (right, to_left),
        (left and right, round_the_sum),
        (isinstance(node.left, ast.UnaryOp), sign_outside),
        (isinstance(node.left, ast.Call) and node.left.args, into_call),
    ):
        if possible:
            yield "misplaced_bracket", change.__name__, change, 0 if change is sign_outside else 2


def _numbers(place: Place, context: _Context) -> Iterator[_Proposal]:
    node = place.node
    if not isinstance(node, ast.Constant) or type(node.value) not in (int, float):
        return
    value: Any = node.value
    if place.field == "slice":
        yield "wrong_index", "", _template("(..., $1)"), 2
    others = [value + 1, value - 1, 0, 1, 2]
    if isinstance(value, float) or value > 9:
        others += [value * 2, value / 2, 0.5, 255, *context.numbers]
    if isinstance(place.parent, ast.BinOp) and isinstance(place.parent.op, ast.Pow):
        others.append(0.5)
    for other in dict.fromkeys(others):
        if other != value:
            yield "wrong_number", f"{value} {other}", _template(repr(other)), 1 + (other == 0)
    for name in context.unread:
        for text in (name, f"{name} // 2", f"{name} ** 2"):
            if not _is_exponent(place):
                yield "wrong_number", f"{value} {text}", _template(text), 3


def _calls(place: Place, context: _Context) -> Iterator[_Proposal]:
    node, name = place.node, _called(place.node)
    if isinstance(node, ast.Attribute) or (isinstance(node, ast.Name) and place.field == "func"):
        field = "attr" if isinstance(node, ast.Attribute) else "id"
        old = getattr(node, field)
        for other in (other for group in _ALIKE if old in group for other in group if other != old):
            yield "wrong_function", f"{old} {other}", _setting(**{field: other}), 1
    if isinstance(node, ast.Attribute) and node.attr == "T":
        yield "extra_step", "T", lambda old: old.value, 2
    if not name:
        return
    if name in _UNARY and node.args:
        yield "extra_step", name, _operand, 2
    if name == "abs" and node.args:
        yield "wrong_function", "real", _template("np.real($1)", lambda old: old.args[:1]), 2
    if name == "norm" and node.args:
        for text in ("np.sum($1 ** 2)", "np.mean($1 ** 2)"):
            yield "wrong_function", text, _template(text, lambda old: old.args[:1]), 2
    if len(node.args) > 1:
        yield "wrong_order", name, lambda old: _with(old, args=old.args[1::-1] + old.args[2:]), 3
    if node.args and isinstance(node.args[0], ast.BinOp):

        def out_of_call(old: Any) -> ast.AST:
            inside, *rest = old.args
            return ast.BinOp(_with(old, args=[inside.left, *rest]), inside.op, inside.right)

        yield "misplaced_bracket", "call", out_of_call, 2
    for dropped in node.keywords:
        kept = [keyword for keyword in node.keywords if keyword is not dropped]
        yield "extra_step", f"{dropped.arg}=", _setting(keywords=kept), 2
    options = {"meshgrid": "indexing='ij'", "sort": "axis=None", "choice": "replace=False"}
    if name in options:
        added = _parsed(f"f({options[name]})").keywords
        yield "missing_step", name, _setting(keywords=node.keywords + added), 2


def _names(place: Place, context: _Context) -> Iterator[_Proposal]:
    node = place.node
    if not (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)):
        return
    is_own = node.id in context.variables
    if place.field == "func" or (isinstance(place.parent, ast.Attribute) and _is_module(place)):
        return
    for other in context.variables:
        if other != node.id and not node.id.startswith("_checker"):
            likely = other in context.unread or (not is_own and other in context.parameters)
            yield "wrong_variable", f"{node.id} {other}", _template(other), 1 if likely else 4
    if node.id in context.parameters and node.id in context.images:
        yield "needless_conversion", "wide", _template("np.asarray($1, float)"), 3


def _additions(place: Place, context: _Context) -> Iterator[_Proposal]:
    node, parent = place.node, place.parent
    if not isinstance(node, ast.expr) or not isinstance(getattr(node, "ctx", ast.Load()), ast.Load):
        return
    is_bound = (
        _called(parent) in ("range", "arange", "integers", "randint") and place.field == "args"
    )
    is_index = place.field == "slice" and not isinstance(node, ast.Slice | ast.Tuple)
    if is_bound or is_index or isinstance(parent, ast.Slice):
        for text in ("$1 + 1", "$1 - 1"):
            variant = f"{place.field} {place.index} {text}"
            yield "off_by_one", variant, _template(text), 3
    is_value = (
        isinstance(parent, ast.Assign | ast.AugAssign | ast.Return) and place.field == "value"
    )
    if is_value and isinstance(node, ast.Name | ast.Subscript) and isinstance(parent, ast.Assign):
        yield "shared_array", "", _template("np.copy($1)"), 3
    is_term = isinstance(parent, ast.BinOp) or (place.field == "args" and not is_bound)
    if (is_value or is_term) and not isinstance(node, ast.Constant | ast.Tuple | ast.Starred):
        texts = ["$1 ** 2", "np.sqrt($1)", "-$1", "$1 * 2", "$1 / 2", "abs($1)"]
        if is_value:
            texts += [
                "$1 + 1",
                "$1 - 1",
                *(f"$1 {op} {n}" for n in context.unread for op in "+-*/"),
            ]
        if isinstance(parent, ast.Return):
            texts += ["$1 / np.sum($1)", "np.real($1)", "np.transpose($1)", "np.uint8($1)"]
        for text in texts if not _is_exponent(place) else texts[1:]:
            yield "missing_step", text, _template(text), 5


def _statements(place: Place, context: _Context) -> Iterator[_Proposal]:
    node = place.node
    if isinstance(node, ast.AugAssign):
        yield "wrong_operator", "=", lambda old: ast.Assign([old.target], old.value), 2
        yield "extra_step", "statement", _nothing, 3
        if isinstance(node.target, ast.Name):
            name = ast.Name(node.target.id, ast.Load())
            yield (
                "shared_array",
                "",
                lambda old: ast.Assign([old.target], ast.BinOp(name, old.op, old.value)),
                3,
            )
    elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name | ast.Subscript):
        if isinstance(place.parent, ast.For):
            adding = lambda old: ast.AugAssign(old.targets[0], ast.Add(), old.value)  # noqa: E731
            yield "wrong_operator", "+=", adding, 2
        if ast.unparse(node.targets[0]) in re.findall(r"\w+", ast.unparse(node.value)):
            yield "extra_step", "statement", _nothing, 3


def _called(node: ast.AST) -> str:
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "attr", getattr(function, "id", ""))


def _operand(call: Any) -> ast.AST:
    """What a call works on: `a` in both `np.clip(a, 0, 1)` and `a.clip(0, 1)`."""
    owner = getattr(call.func, "value", None)
    is_function = owner is None or ast.unparse(owner).split(".")[0] in (
        "np",
        "numpy",
        "math",
        "cv2",
    )
    return call.args[0] if is_function or owner is None else owner


def _is_step_of_one(node: ast.BinOp) -> bool:
    return isinstance(node.op, ast.Add | ast.Sub) and getattr(node.right, "value", None) == 1


def _is_fixed_shape(node: ast.AST) -> bool:
    """Is this like `(256, 256)`? Small numbers are more likely a window's."""
    sides = [getattr(side, "value", None) for side in getattr(node, "elts", [])]
    return len(sides) == 2 and all(isinstance(side, int) and side > 15 for side in sides)


def _is_stored(place: Place) -> bool:
    """Is this the value of a pixel or of the result, as opposed to an index or a size?"""
    target = getattr(place.parent, "targets", [None])[0]
    return isinstance(place.parent, ast.Return) or isinstance(target, ast.Subscript)


def _is_list(node: ast.AST, context: _Context) -> bool:
    return isinstance(node, ast.List | ast.ListComp) or getattr(node, "id", "") in context.lists


def _is_module(place: Place) -> bool:
    return type(place.function.__globals__.get(place.node.id)) is type(re)


def _is_extreme(node: ast.AST) -> bool:
    """Is this the minimum, the maximum or the range of a whole array?"""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        return _is_extreme(node.left)
    return _called(node) in ("min", "max", "amin", "amax", "ptp") and len(node.args) < 2  # type: ignore[attr-defined]


def _is_masked_limit(node: ast.Assign) -> bool:
    """Is this like `a[a > 1] = 1`?"""
    mask = getattr(node.targets[0], "slice", None)
    return isinstance(mask, ast.Compare) and ast.dump(mask.comparators[0]) == ast.dump(node.value)


def _is_exponent(place: Place) -> bool:
    return place.field == "right" and isinstance(getattr(place.parent, "op", None), ast.Pow)


def _may_be_exponent(node: ast.AST) -> bool:
    if isinstance(node, ast.Constant):
        return isinstance(node.value, int | float) and node.value <= 4
    return True


def _nothing(_: Any) -> ast.AST:
    return ast.Pass()


def _with(node: Any, **fields: Any) -> Any:
    return type(node)(**dict(ast.iter_fields(node)) | fields)


def _setting(**fields: Any) -> _Change:
    return lambda old: _with(old, **fields)


def _parsed(text: str) -> Any:
    return ast.parse(text.replace("np.", f"{NUMPY}.").replace("$", "_part"), mode="eval").body


def _template(text: str, parts: Callable[[Any], Sequence[ast.AST]] | None = None) -> _Change:
    """A change to this expression, in which `$1` and `$2` stand for the old node or its `parts`."""

    def change(old: Any) -> ast.AST:
        filling = dict(zip(("_part1", "_part2"), parts(old) if parts else [old], strict=False))
        return _filled(_parsed(text), filling)

    return change


def _filled(node: Any, filling: dict[str, ast.AST]) -> Any:
    if isinstance(node, list):
        return [_filled(item, filling) for item in node]
    if isinstance(node, ast.Name) and node.id in filling:
        return filling[node.id]
    if not isinstance(node, ast.AST):
        return node
    return type(node)(**{name: _filled(item, filling) for name, item in ast.iter_fields(node)})
