"""A notebook as a list of top-level statements, and which of the lab's own can be left out."""

import __future__

import ast
import dis
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from types import CodeType

from .parsing import Broken

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)
_READS = ("LOAD_NAME", "LOAD_GLOBAL", "LOAD_FROM_DICT_OR_GLOBALS")
# With these, code can reach a variable without naming it.
_REFLECTION = {"globals", "vars", "locals", "eval", "exec", "__main__"}


@dataclass(eq=False)
class Step:
    """One statement. The sets hold global names, also those in the functions that it defines."""

    filename: str
    line: int
    code: CodeType | SyntaxError
    # It stands in one of the lab's cells, which the student has not changed.
    is_given: bool
    binds: set[str] = field(default_factory=set)
    reads: set[str] = field(default_factory=set)
    # What it reads other than to hand it to `dl`, which alters no array; and what it assigns into.
    handles: set[str] = field(default_factory=set)
    assigns_into: set[str] = field(default_factory=set)
    # An import, a constant, or a function of the student's: using it alters nothing.
    is_fixed: bool = False
    # A check, a magic or `import *`, whose effect the names do not show.
    is_opaque: bool = False
    # A function that still has only its `raise NotImplementedError`.
    is_stub: bool = False
    # It may call `dl.practice`.
    practises: bool = False


def step_of(node: ast.stmt | Broken, filename: str, is_given: bool) -> Step:
    if isinstance(node, Broken):
        return Step(filename, node.error.lineno or 1, node.error, is_given, {node.name})
    try:
        # Annotations are not evaluated, so a name that only they use need not exist.
        flags = __future__.annotations.compiler_flag
        code = compile(ast.Module([node], []), filename, "exec", flags, dont_inherit=True)
        step = Step(filename, node.lineno, code, is_given)
        _note_names(step, code, top=True)
        step.handles = step.reads.intersection(_handled(node))
    except (SyntaxError, RecursionError) as error:
        problem = error if isinstance(error, SyntaxError) else SyntaxError("too deeply nested")
        return step_of(Broken(getattr(node, "name", ""), problem), filename, is_given)
    _note_kind(step, node)
    return step


def needed(steps: list[Step], optional: Collection[Step], exercises: Collection[str]) -> set[Step]:
    """Return the steps without those `optional` ones that touch nothing which the others use."""
    kept = {step for step in steps if step not in optional or step.is_opaque}
    alterable = {name for step in steps if not step.is_fixed for name in step.binds} - {*exercises}
    names, added = set(exercises), set(kept)
    while added:
        for step in added:
            # What an optional step makes from a needed value may be a view of it.
            names |= step.reads | step.binds if step in optional else step.reads
        if names & _REFLECTION:
            return set(steps)
        added = {
            step
            for step in steps
            if step not in kept
            and names & (step.binds | step.assigns_into | step.handles & alterable)
        }
        kept |= added
    return kept


def _note_names(step: Step, code: CodeType, *, top: bool) -> None:
    """Ask the bytecode which names are global: the compiler has worked out every scope."""
    for instruction in dis.get_instructions(code):
        if instruction.opname in _READS:
            step.reads.add(instruction.argval)
        elif instruction.opname == "STORE_GLOBAL" or (instruction.opname == "STORE_NAME" and top):
            step.binds.add(instruction.argval)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            _note_names(step, inner, top=False)


def _handled(node: ast.AST, to_dl: bool = False) -> Iterator[str]:
    if isinstance(node, ast.Name) and not to_dl:
        yield node.id
    elif isinstance(node, ast.Call):
        to_dl = _root(node.func) == "dl"
    elif isinstance(node, ast.keyword) and node.arg == "rng":  # Drawing from it does alter it.
        to_dl = False
    for child in ast.iter_child_nodes(node):
        yield from _handled(child, to_dl)


def _note_kind(step: Step, node: ast.stmt) -> None:
    is_constant = isinstance(node, ast.Assign) and isinstance(node.value, ast.Constant)
    is_own_function = isinstance(node, _DEFINITIONS) and not step.is_given
    step.is_fixed = is_constant or is_own_function or isinstance(node, _IMPORTS)
    step.is_stub = isinstance(node, ast.FunctionDef) and all(map(_does_nothing, node.body))
    is_magic = "get_ipython" in step.reads
    for part in ast.walk(node):
        match part:
            case ast.Attribute(ctx=ast.Store()) | ast.Subscript(ctx=ast.Store()):
                step.assigns_into |= {_root(part)} & step.reads
            case ast.Attribute(attr="check" | "require") | ast.Name(id="check" | "require"):
                step.is_opaque = True
            case ast.Attribute(attr="practice") | ast.Name(id="practice"):
                step.practises = True
            case ast.alias(name="*"):
                step.is_opaque = True
            case ast.Constant(value=str(text)) if is_magic:
                step.is_opaque = True
                step.reads.update(re.findall(r"\w+", text))
                step.practises |= "practice" in text


def _does_nothing(node: ast.stmt) -> bool:
    if isinstance(node, ast.Raise):
        return "NotImplementedError" in ast.unparse(node)
    return isinstance(node, ast.Pass) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    )


def _root(node: ast.expr) -> str:
    """Return the ``a`` of ``a.b[0].c``."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
