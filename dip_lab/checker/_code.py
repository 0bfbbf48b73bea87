"""Reads a student's compiled functions: which helpers they call, and which names they use."""

import dis
import inspect
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any

import numpy as np

# NumPy's compiled parts report files such as numpy/random/_common.pyx, with no folder above.
_LIBRARY_FILE = re.compile(r"[\\/](site|dist)-packages[\\/]|\.(pyx|pxd|pxi)$")
_DOES_NOTHING = {"RESUME", "NOP", "LOAD_CONST", "RETURN_VALUE", "RETURN_CONST"}


def is_students(code: CodeType, namespace: dict[str, Any]) -> bool:
    package = str(namespace.get("__name__")).partition(".")[0]
    ours = package in ("dip_lab", "numpy") or package in sys.stdlib_module_names
    return not ours and not _LIBRARY_FILE.search(code.co_filename)


def is_empty(function: FunctionType) -> bool:
    return all(
        step.opname in _DOES_NOTHING and (step.argval is None or "CONST" not in step.opname)
        for step in dis.get_instructions(function)
    )


def nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of each function and comprehension inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def surroundings(function: FunctionType) -> dict[str, Any]:
    """What a function takes from outside itself, by name."""
    steps = (step for code in nested(function.__code__) for step in dis.get_instructions(code))
    names = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    found = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # The variable has no value yet.
            found[name] = cell.cell_contents
    return found


def own_functions(answer: object) -> list[FunctionType]:
    """The answer, then every function of the student's that it can reach."""
    found: list[FunctionType] = []
    waiting = [answer]
    for item in waiting:
        is_new = inspect.isfunction(item) and item not in found
        if is_new and inspect.isfunction(item) and is_students(item.__code__, item.__globals__):
            found.append(item)
            waiting.extend(surroundings(item).values())
    return found


def unused_parameters(function: FunctionType) -> list[str]:
    code, read = function.__code__, set(function.__code__.co_cellvars)
    for step in dis.get_instructions(code):
        if "LOAD_FAST" in step.opname:  # Since Python 3.13, one step can name two variables.
            read.update(step.argval if isinstance(step.argval, tuple) else [step.argval])
    return [name for name in code.co_varnames[: code.co_argcount] if name not in read]


def outside_values(function: FunctionType) -> tuple[list[str], list[str]]:
    """The names of the images, and of the numbers, that a function takes from other cells."""
    values = surroundings(function).items()
    return (
        [name for name, value in values if isinstance(value, np.ndarray) and value.ndim > 1],
        [name for name, value in values if isinstance(value, int | float)],
    )
