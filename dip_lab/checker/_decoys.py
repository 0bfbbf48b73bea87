"""Finds out whether an answer's result depends on a library function that it calls.

An answer may print a ready-made metric, or assert that it agrees with SciPy. So the function is
replaced for a moment by a decoy, whose results are a little wrong, and the answer is called again.
"""

import random
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from ._wire import Outcome

Call = Callable[[], Outcome]


def has_no_effect(name: str, namespace: dict[str, Any], calls: Iterable[Call]) -> bool:
    """Is every result the same, whatever the function `name` gives? If in doubt, it is not."""
    module, _, attribute = name.replace("dl.", "dip_lab.", name.startswith("dl.")).rpartition(".")
    owner = sys.modules.get(module)
    if not callable(function := getattr(owner, attribute, None)):
        return False
    replaced = False
    for call in calls:
        with _same_random_numbers():
            usual = call()
        # The slight error passes `np.allclose`, and so shows what is returned after an assertion.
        for slight in (False, True):
            decoy = _Decoy(function, slight)
            with _same_random_numbers(), _standing_in(decoy, vars(owner), namespace):
                outcome = call()
            noticed = outcome.error.startswith("AssertionError") and decoy.spoiled
            if decoy.helpless or outcome.stopped or not (noticed or _same(usual, outcome)):
                return False
            replaced |= decoy.spoiled
    return replaced


class _Decoy:
    def __init__(self, function: Callable[..., Any], slight: bool) -> None:
        self.function, self.slight = function, slight
        self.spoiled = self.helpless = False

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        result = self.function(*arguments, **options)
        # A result that is also written into an argument would get past the decoy.
        self.helpless |= any(result is given for given in (*arguments, *options.values()))
        return self._spoil(result)

    def _spoil(self, result: Any) -> Any:
        if isinstance(result, tuple | list):
            return type(result)(map(self._spoil, result))
        values = np.asarray(result)
        if values.dtype.kind in "fc":
            spoiled = values * (1 - (2 * np.finfo(values.dtype).eps if self.slight else 0.05))
        elif values.dtype.kind in "iu":
            spoiled = values ^ 1
        else:
            self.helpless = True
            return result
        self.spoiled = True
        return spoiled[()] if isinstance(result, np.ndarray | np.generic) else spoiled.item()


@contextmanager
def _standing_in(decoy: _Decoy, *namespaces: dict[str, Any]) -> Iterator[None]:
    with ExitStack() as stack:
        for namespace in namespaces:
            for name in [name for name, value in namespace.items() if value is decoy.function]:
                stack.callback(namespace.__setitem__, name, decoy.function)
                namespace[name] = decoy
        yield


@contextmanager
def _same_random_numbers() -> Iterator[None]:
    plain, legacy = random.getstate(), np.random.get_state()  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(plain)
        np.random.set_state(legacy)  # noqa: NPY002


def _same(first: Outcome, second: Outcome) -> bool:
    if isinstance(first.value, np.ndarray) and isinstance(second.value, np.ndarray):
        return np.array_equal(first.value, second.value, equal_nan=True)
    return (first.error, repr(first.value)) == (second.error, repr(second.value))
