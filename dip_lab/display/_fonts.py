"""The fonts of static figures, with whichever Chinese font this computer has."""

import logging
from functools import cache

from matplotlib import font_manager

_CJK_FAMILIES = (
    "Microsoft YaHei",
    "SimHei",
    "PingFang SC",
    "Hiragino Sans GB",
    "Heiti SC",
    "Heiti TC",
    "Noto Sans CJK SC",
    "Noto Sans SC",
    "Source Han Sans SC",
    # matplotlib may list only the first face of Noto's collection, which covers Chinese too.
    "Noto Sans CJK JP",
    "WenQuanYi Micro Hei",
    "WenQuanYi Zen Hei",
    "Microsoft JhengHei",
    "SimSun",
    "Arial Unicode MS",
    "Droid Sans Fallback",
)

# Several of these have no bold face. matplotlib uses the regular one, and would say so in red.
logging.getLogger(font_manager.__name__).addFilter(
    lambda record: "Failed to find font weight" not in record.getMessage()
)


@cache
def families() -> list[str]:
    """matplotlib's own font, then an installed CJK font for the characters that it lacks."""
    installed = {font.name for font in font_manager.fontManager.ttflist}
    return ["DejaVu Sans", *[name for name in _CJK_FAMILIES if name in installed][:1]]
