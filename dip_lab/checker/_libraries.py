"""Sees which library functions an answer calls as it runs, under whatever name it knows them."""

import functools
import inspect
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any

_WATCHED = frozenset({"dip_lab", "scipy", "skimage", "PIL", "pywt", "medpy"})
_RUNNER = frozenset(f"{__package__}._{name}" for name in ("running", "guards", "libraries"))

# Whole filters, noise models and metrics. Whatever is not here counts as a building block.
_READY_MADE = r"""
    dl\.(filters\.(?!footprint)|noise\.|metrics\.|burst\.(average|median|noise_curve)).*
  | dl\.fourier\.(distance|transfer)
  | scipy\.ndimage\.(.*filter.*|convolve.*|correlate.*|.*laplace|grey_.*|fourier_.*)
  | scipy\.signal\.(.*convolve.*|correlate.*|medfilt.*|order_filter|wiener|sepfir2d|.*gaussian)
  | skimage\.(filters|restoration|metrics)\..* | skimage\.util\..*random_noise
  | skimage\.morphology\..*(erosion|dilation) | medpy\.(filter|metric)\..*
  | PIL\.(ImageFilter\..*|Image\.filter) | pywt\.(threshold.*|i?dwt.*|wave(dec|rec).*)
  | cv2\.(.*[bB]lur|.*Filter(2D)?|filter2D|Laplacian|erode|dilate|morphologyEx|PSNR
          |getGaussianKernel|fastNlMeans.*|denoise_.*)
"""
# The checker's own code knows every answer, so no exercise allows it.
_CHECKER = r"dl\.checker\.(?!mystery$).*|dl\.practice"


class LibraryCalls:
    """The library functions that the student's own code called, in order, each named once."""

    def __init__(self) -> None:
        self.names: dict[str, dict[str, Any]] = {}  # Each with the globals of its caller.
        self._settled: set[CodeType] = set()

    @contextmanager
    def watching(self, answer: Any) -> Iterator[None]:
        self._note_partial(answer)
        previous = sys.getprofile()
        sys.setprofile(self._on_event)
        try:
            yield
        finally:
            sys.setprofile(previous if callable(previous) else None)

    def _on_event(self, frame: FrameType, event: str, called: Any) -> None:
        if event == "call":
            if frame.f_code not in self._settled:
                self._on_python_call(frame)
        elif event == "c_call" and called.__self__ is None and not _inside_library(frame):
            self._note_opencv(called, frame.f_globals)

    def _on_python_call(self, frame: FrameType) -> None:
        code, called = frame.f_code, _library_function(frame)
        if called is None:
            if not code.co_freevars or _module(frame).partition(".")[0] not in _WATCHED:
                self._settled.add(code)  # A library's wrapper may stand for several functions.
            for name in code.co_names:
                self._note_partial(frame.f_globals.get(name))
        elif frame.f_back and not _inside_library(frame.f_back):
            if not code.co_freevars:
                self._settled.add(code)
            self.names[_public_name(*called).replace("dip_lab", "dl", 1)] = frame.f_back.f_globals

    def _note_partial(self, item: Any) -> None:
        # A partial goes from C to C, which no profiler sees.
        if isinstance(item, functools.partial):
            self._note_opencv(item.func, {})

    def _note_opencv(self, function: Any, namespace: dict[str, Any]) -> None:
        name = getattr(function, "__name__", "")
        if getattr(sys.modules.get("cv2"), name, None) is function:
            self.names[f"cv2.{name}"] = namespace


def refused_pattern(also: str, any_library: bool) -> str:
    """A pattern for the ready-made functions; `also` is one for an exercise's own."""
    return "" if any_library else "|".join(filter(None, [_READY_MADE, also]))


def matching(names: Iterable[str], pattern: str) -> list[str]:
    return [name for name in names if re.fullmatch(pattern, name, re.VERBOSE)]


def first_ready_made(names: Iterable[str], also: str, any_library: bool) -> str | None:
    return next(iter(matching(names, f"{_CHECKER}|{refused_pattern(also, any_library)}")), None)


def _module(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__"))


def _public_name(name: str, namespace: dict[str, Any]) -> str:
    """Name a function as a student types it: by the outermost package that offers it."""
    path, function = str(namespace.get("__name__")).split("."), namespace.get(name)
    for depth in range(1, len(path) if function else 0):
        if getattr(sys.modules.get(".".join(path[:depth])), "__dict__", {}).get(name) is function:
            path = path[:depth]
            break
    return ".".join([*(part for part in path if not part.startswith("_")), name])


def _library_function(frame: FrameType) -> tuple[str, dict[str, Any]] | None:
    """The name and globals of the library function that runs here, or that this wrapper wraps."""
    code, module = frame.f_code, _module(frame)
    if module.partition(".")[0] not in _WATCHED or module in _RUNNER:
        return None
    if "<locals>" not in code.co_qualname:
        return None if code.co_name.startswith(("_", "<")) else (code.co_name, frame.f_globals)
    for held in map(frame.f_locals.get, code.co_freevars):
        if inspect.isfunction(held) and inspect.isfunction(plain := inspect.unwrap(held)):
            name, namespace = plain.__name__, plain.__globals__
            is_library = str(namespace.get("__name__")).partition(".")[0] in _WATCHED
            if is_library and hasattr(namespace.get(name), "__wrapped__") and name[0] != "_":
                return name, namespace
    return None


def _inside_library(frame: FrameType | None) -> bool:
    """What a library does for itself, or while it is imported, is not the student's doing."""
    while frame is not None and _module(frame) not in _RUNNER:
        importing = frame.f_code.co_name == "<module>" and frame.f_globals.get("__spec__")
        if importing or _library_function(frame):
            return True
        frame = frame.f_back
    return False
