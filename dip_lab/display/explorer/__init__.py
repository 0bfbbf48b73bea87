"""`dl.explore`: the kernel computes panels, and the scripts in page/ draw them."""

from ._explorer import explore

__all__ = ["explore"]
