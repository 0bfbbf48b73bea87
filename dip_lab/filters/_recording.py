"""Noting which filters a function calls, so that the explorer can explain a clicked pixel."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec

from ..images._pixels import Image

Parameters = ParamSpec("Parameters")


@dataclass(frozen=True, eq=False)
class Call:
    filter: Callable[..., Image]
    image: Any
    parameters: dict[str, Any]
    result: Image


_calls: ContextVar[list[Call] | None] = ContextVar("calls", default=None)


@contextmanager
def recording() -> Iterator[list[Call]]:
    """Give the list of the filter calls that this thread makes, without those made by filters."""
    calls: list[Call] = []
    token = _calls.set(calls)
    try:
        yield calls
    finally:
        _calls.reset(token)


def recorded(function: Callable[Parameters, Image]) -> Callable[Parameters, Image]:
    """Make a filter's calls visible to `recording`, and keep the types out of `filter?`."""
    signature = inspect.signature(function)

    @wraps(function)
    def wrapper(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Image:
        calls = _calls.get()
        if calls is None:
            return function(*args, **kwargs)
        with recording():
            result = function(*args, **kwargs)
        parameters = dict(signature.bind(*args, **kwargs).arguments)
        calls.append(Call(wrapper, parameters.pop("image"), parameters, result))
        return result

    bare = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    wrapper.__signature__ = inspect.Signature(bare)  # type: ignore[attr-defined]
    return wrapper
