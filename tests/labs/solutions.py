"""The labs' own answers to their challenges, for the tests and for benchmarks/challenges.py."""

import ast
from functools import cache
from importlib import import_module

from dip_lab.checker._judging import judge, make_calls
from dip_lab.checker._running import run
from dip_teach import notebooks
from tests.shipped import CHALLENGES, COURSE, OUTLINES


def lab_of(challenge):
    return next(lab for lab in COURSE.labs if challenge in OUTLINES[lab.number].exercises)


@cache
def solution_of(challenge):
    """Run the lab's imports, functions and answers, but none of its figures."""
    namespace = {"__name__": "__main__"}
    for cell in lab_of(challenge).read().cells:
        if cell.cell_type == "code":
            tree = ast.parse(cell.source)
            if not notebooks.is_solution(cell):
                kept = (ast.Import, ast.ImportFrom, ast.FunctionDef)
                tree.body = [node for node in tree.body if isinstance(node, kept)]
            exec(compile(tree, cell.id, "exec"), namespace)
        if challenge in namespace:
            return namespace[challenge]


def naive_answers(challenge):
    return import_module(f"tests.labs.claims.lab{lab_of(challenge).number}").NAIVE[challenge]


def verdict(challenge, answer, student, seed=None):
    declared = CHALLENGES[challenge]
    return judge(declared, seed, run(answer, make_calls(declared, seed, student)), student)
