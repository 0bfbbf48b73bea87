"""Inject random edits into right answers, and count how often `dl.check` finds them.

python benchmarks/diagnosis.py [--edits 1 2] [--count 60] [--seed 0] [--misses]
"""

import argparse
import ast
import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any
from unittest.mock import patch

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import dip_lab as dl
from dip_lab.checker.inquiry._edits import NOTES
from dip_lab.checker.inquiry._repairs import Runner
from tests.checker.answers import RIGHT
from tests.checker.examining import verdict_on

# These say what is wrong with the result, but not why.
SYMPTOMS = {None, "raises", "not_finite", "wrong_shape", "constant_result", "scaled", "offset"}
SYMPTOMS |= {"unchanged", "timeout", "returns_nothing", "wrong_type", "complex_result"}
OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv)
COMPARISONS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq)
METHODS = {"sum": "mean", "mean": "sum", "var": "std", "std": "var", "min": "max", "max": "min"}
METHODS |= {"log10": "log", "exp": "exp2", "zeros": "ones", "sqrt": "abs", "median": "mean"}


def slips(node: Any, names: list[str], rng: random.Random) -> Iterator[tuple[str, str]]:
    """Each kind of slip that fits this node, with the text that takes its place."""
    if not isinstance(node, ast.expr) or isinstance(getattr(node, "ctx", None), ast.Store):
        return
    text = ast.unparse(node)
    if isinstance(node, ast.BinOp):
        yield "operator", ast.unparse(ast.BinOp(node.left, rng.choice(OPERATORS)(), node.right))
        yield "lost term", ast.unparse(rng.choice([node.left, node.right]))
        sign = ast.unparse(ast.BinOp(ast.Name("a"), node.op, ast.Name("b"))).split()[1]
        yield "brackets", f"{ast.unparse(node.left)} {sign} {ast.unparse(node.right)}"
        yield "off by one", f"({text}) {rng.choice('+-')} 1"
        yield "cast or clip", rng.choice([f"np.round({text})", f"np.clip({text}, 0, 1)"])
    elif isinstance(node, ast.Compare) and len(node.ops) == 1:
        other = ast.Compare(node.left, [rng.choice(COMPARISONS)()], node.comparators)
        yield "operator", ast.unparse(other)
    elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
        yield "number", f"{text} + {rng.choice([-1, 1, 2])}"
    elif isinstance(node, ast.Name) and node.id in names:
        yield "variable", rng.choice(names)
    elif isinstance(node, ast.Attribute) and node.attr in METHODS:
        yield "function", f"({ast.unparse(node.value)}).{METHODS[node.attr]}"


def with_slip(source: str, rng: random.Random) -> tuple[str, int]:
    """Return the source with one random edit, and the number of its line."""
    nodes: list[Any] = list(ast.walk(ast.parse(source)))
    stored = [
        node.id
        for node in nodes
        if isinstance(getattr(node, "ctx", None), ast.Store) and isinstance(node, ast.Name)
    ]
    names = stored + [node.arg for node in nodes if isinstance(node, ast.arg)]
    choices = [(kind, node, text) for node in nodes for kind, text in slips(node, names, rng)]
    kind = rng.choice(sorted({choice[0] for choice in choices}))
    _, node, text = rng.choice([choice for choice in choices if choice[0] == kind])
    if kind == "number":
        text = repr(round(eval(text), 6))
    lines = source.splitlines()
    line = lines[node.lineno - 1]
    lines[node.lineno - 1] = f"{line[: node.col_offset]}({text}){line[node.end_col_offset :]}"
    return ast.unparse(ast.parse("\n".join(lines))), node.lineno


def wrong_answer(edits: int, rng: random.Random) -> tuple[Any, set[int]]:
    """A right answer with edits of which each one makes it fail."""
    while True:
        answer = rng.choice([one for one in RIGHT if "mystery" not in one.exercise])
        if answer.exercise.startswith("challenge_"):
            continue
        clean = source = ast.unparse(ast.parse(answer.source))
        lines = set()
        for _ in range(edits):
            source, line = with_slip(source, rng)
            alone = clean.splitlines()
            alone[line - 1] = source.splitlines()[line - 1]
            if line in lines or verdict_on(replace(answer, source="\n".join(alone))):
                break
            lines.add(line)
        if len(lines) == edits and not verdict_on(wrong := replace(answer, source=source)):
            return wrong, lines


def is_misnamed(answer: Any, result: Any, lines: set[int]) -> bool:
    """A kind of edit must be on an edited line, and any other cause must hold on other inputs."""
    if result.mistake in NOTES:
        return result.line_number not in lines
    shown, hidden = (verdict_on(answer, seed).mistake for seed in (None, 7))
    return result.mistake == shown and shown not in SYMPTOMS and hidden not in (shown, *SYMPTOMS)


def timed_check(answer: Any) -> tuple[Any, float]:
    function, start = answer.function(), time.process_time()
    return dl.check(answer.exercise, function), time.process_time() - start


def measure(edits: int, count: int, seed: int, misses: bool) -> str:
    rng, tally, times = random.Random(f"{seed} {edits}"), Counter[str](), []
    for _ in range(count):
        answer, lines = wrong_answer(edits, rng)
        result, seconds = timed_check(answer)
        times.append(seconds)
        misnamed, placed = is_misnamed(answer, result, lines), result.line_number in lines
        named = not misnamed and (placed or result.mistake not in SYMPTOMS)
        elsewhere = result.line is not None and not placed
        tally.update(named=named, misnamed=misnamed, placed=placed, elsewhere=elsewhere)
        if misses and not (named and placed):
            print(f"--- lines {lines} [{result.mistake}] {seconds:.1f} s\n{answer.source}")
            print(result.cause, result.detail, sep="\n", flush=True)
    shares = (tally[key] / count for key in ("named", "misnamed", "placed", "elsewhere"))
    cells = [f"{share:.0%}" for share in shares]
    return f"| {edits} | {' | '.join(cells)} | {statistics.median(times):.2f} | {max(times):.1f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--misses", action="store_true", help="print the answers that were missed")
    options = parser.parse_args()
    print("| Edits | Named | Misnamed | Right line | Another line | Median s | Longest s |")
    print("|---|---|---|---|---|---|---|")
    # Processor time, so that a busy machine finds as much as a quiet one.
    with patch("dip_lab.checker._checking.Runner", lambda limit: Runner(limit, time.process_time)):
        for edits in options.edits:
            print(measure(edits, options.count, options.seed, options.misses), flush=True)


if __name__ == "__main__":
    main()
