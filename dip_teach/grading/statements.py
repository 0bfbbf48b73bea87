"""What each top-level statement of a notebook reads and writes."""

import __future__

import ast
import dis
import inspect
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import CodeType

from .parsing import Broken, parse_cell

ANSWER = "__answer__"

_COMPREHENSIONS = {"<listcomp>", "<setcomp>", "<dictcomp>", "<genexpr>"}
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)
_ONLY_LOOK = {"print", "display", "dl", "plt"}


@dataclass(eq=False)
class Statement:
    """One statement. The sets hold global names."""

    filename: str
    line: int
    execution_count: int
    code: CodeType | SyntaxError
    # Names that it sets whatever they were, and names that it may set.
    binds: set[str] = field(default_factory=set)
    may_bind: set[str] = field(default_factory=set)
    # Objects that it alters (``table[0] = 1``), and ones that it hands to a call that might.
    alters: set[str] = field(default_factory=set)
    hands_over: set[str] = field(default_factory=set)
    reads: set[str] = field(default_factory=set)
    # What the functions that it defines read and write, once they are called.
    reads_later: set[str] = field(default_factory=set)
    writes_later: set[str] = field(default_factory=set)
    calls: set[str] = field(default_factory=set)
    is_import: bool = False
    imports_all: bool = False
    # A function, a module or a plain number, which no call alters.
    is_fixed: bool = False
    # An untouched stub or a syntax error, which gives way to any real definition.
    is_placeholder: bool = False
    # For each exercise that it checks, statements that fetch what was checked.
    checks: list[tuple[str, "Statement"]] = field(default_factory=list)


def statements_in(source: str, filename: str, execution_count: int = 0) -> list[Statement]:
    """Return the statements of one cell."""
    return [_statement(node, filename, execution_count) for node in parse_cell(source)]


def _statement(node: ast.stmt | Broken, filename: str, count: int) -> Statement:
    if isinstance(node, Broken):
        line, names = node.error.lineno or 1, {node.name}
        return Statement(filename, line, count, node.error, names, is_placeholder=True)
    try:
        # Annotations are not evaluated, so a name that only they use need not exist.
        flags = __future__.annotations.compiler_flag
        code = compile(ast.Module([node], []), filename, "exec", flags, dont_inherit=True)
    except (SyntaxError, RecursionError) as error:
        problem = error if isinstance(error, SyntaxError) else SyntaxError("too deeply nested")
        return _statement(Broken(getattr(node, "name", ""), problem), filename, count)
    statement = Statement(filename, node.lineno, count, code)
    _note_names(statement, code, top=True, later=False)
    _note_effects(statement, node)
    _note_kind(statement, node)
    for exercise, answer in _checks(node):
        fetch = ast.copy_location(ast.Assign([ast.Name(ANSWER, ast.Store())], answer), answer)
        fetching = _statement(ast.fix_missing_locations(fetch), filename, count)
        statement.checks.append((exercise, fetching))
    return statement


def _note_names(statement: Statement, code: CodeType, *, top: bool, later: bool) -> None:
    """Ask the bytecode which names are global: the compiler has worked out every scope."""
    for instruction in dis.get_instructions(code):
        name, operation = instruction.argval, instruction.opname
        if operation in ("LOAD_NAME", "LOAD_GLOBAL", "LOAD_FROM_DICT_OR_GLOBALS"):
            (statement.reads_later if later else statement.reads).add(name)
        elif operation == "STORE_GLOBAL" or (operation == "STORE_NAME" and top):
            (statement.writes_later if later else statement.may_bind).add(name)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            waits = inner.co_flags & inspect.CO_NEWLOCALS and inner.co_name not in _COMPREHENSIONS
            _note_names(statement, inner, top=False, later=later or bool(waits))


def _note_effects(statement: Statement, node: ast.stmt) -> None:
    altered, handed = set(), set()
    for part in ast.walk(node):
        if isinstance(part, ast.Subscript | ast.Attribute) and not isinstance(part.ctx, ast.Load):
            altered.add(_root(part))
        elif isinstance(part, ast.Call):
            statement.calls.add(_root(part.func))
        elif isinstance(part, ast.Expr) and isinstance(call := part.value, ast.Call):
            if isinstance(call.func, ast.Attribute):
                altered.add(_root(call.func))
            if _root(call.func) not in _ONLY_LOOK:
                handed |= set(map(_root, [*call.args, *(item.value for item in call.keywords)]))
    statement.alters = altered & statement.reads
    statement.hands_over = handed & statement.reads
    statement.writes_later |= altered & statement.reads_later


def _note_kind(statement: Statement, node: ast.stmt) -> None:
    statement.is_import = isinstance(node, _IMPORTS)
    statement.imports_all = isinstance(node, ast.ImportFrom) and node.names[0].name == "*"
    is_number = isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant)
    statement.is_fixed = is_number or isinstance(node, _DEFINITIONS + _IMPORTS)
    statement.is_placeholder = isinstance(node, ast.FunctionDef) and all(map(_is_stub, node.body))
    # ``import scipy.fft`` adds to whatever ``import scipy.stats`` gave.
    adds = isinstance(node, ast.Import) and any("." in a.name and not a.asname for a in node.names)
    if isinstance(node, (ast.Assign, ast.AnnAssign, *_DEFINITIONS, *_IMPORTS)) and not adds:
        statement.binds, statement.may_bind = statement.may_bind, set()


def _is_stub(node: ast.stmt) -> bool:
    if isinstance(node, ast.Raise):
        return "NotImplementedError" in ast.unparse(node)
    return isinstance(node, ast.Pass) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


def _checks(node: ast.stmt) -> Iterator[tuple[str, ast.expr]]:
    for call in ast.walk(node):
        match call:
            case ast.Call(func=ast.Attribute(attr="check") | ast.Name(id="check")):
                given = dict(zip(("exercise", "answer"), call.args, strict=False))
                given |= {item.arg: item.value for item in call.keywords if item.arg}
                if isinstance(name := given.get("exercise"), ast.Constant) and "answer" in given:
                    yield str(name.value), given["answer"]


def _root(node: ast.expr) -> str:
    """Return the ``a`` of ``a.b[0].c``."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
