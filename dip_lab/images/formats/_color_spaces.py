"""Colour spaces that a video, HEIC or AVIF names by its codes in ITU-T H.273, HDR among them."""

import numpy as np

from .._pixels import Image
from ._pages import Pixels, unit_scale

_BT2020, _DISPLAY_P3 = 9, 12
_TO_SRGB_PRIMARIES = {
    _BT2020: [[1.6605, -0.5876, -0.0729], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1188]],
    _DISPLAY_P3: [[1.22494, -0.22494, 0], [-0.04206, 1.04206, 0], [-0.01964, -0.07864, 1.09828]],
}
_LINEAR, _PQ, _HLG = 8, 16, 18
# In candelas a square metre: white paper (ITU-R BT.2408), and the most that each curve can show.
_PAPER_WHITE = 203
_BRIGHTEST = {_PQ: 10_000, _HLG: 1000}
_BAND_ROWS = 64


def from_named_space(colors: Pixels, primaries: object, curve: object) -> Pixels:
    """Convert to sRGB. HDR highlights are compressed into 0-1, so that none is lost."""
    if primaries not in _TO_SRGB_PRIMARIES and curve not in (_LINEAR, _PQ, _HLG):
        return colors
    result = np.empty(colors.shape, np.float32)
    for top in range(0, len(colors), _BAND_ROWS):
        light = _light(np.atleast_3d(unit_scale(colors[top : top + _BAND_ROWS])), curve)
        if colors.ndim == 3 and primaries in _TO_SRGB_PRIMARIES:
            light = (light @ np.array(_TO_SRGB_PRIMARIES[primaries], np.float32).T).clip(min=0)
        if curve in _BRIGHTEST:
            light = _compressed(light, _BRIGHTEST[curve] / _PAPER_WHITE)
        light = light.clip(0, 1) if colors.ndim == 3 else light[..., 0].clip(0, 1)
        bright = 1.055 * light ** (1 / 2.4) - 0.055
        result[top : top + _BAND_ROWS] = np.where(light < 0.0031308, 12.92 * light, bright)
    return result


def _light(signal: Image, curve: object) -> Image:
    """Linear light, with white paper at 1. The HDR curves are those of ITU-R BT.2100."""
    if curve == _LINEAR:
        return signal
    if curve == _PQ:
        power = signal ** (1 / 78.84375)
        share = ((power - 0.8359375).clip(min=0) / (18.8515625 - 18.6875 * power)) ** 6.2773946
        return share * (_BRIGHTEST[_PQ] / _PAPER_WHITE)
    if curve == _HLG:
        bright = (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
        scene = np.where(signal <= 0.5, signal**2 / 3, bright)
        weights = np.array([0.2627, 0.678, 0.0593] if scene.shape[2] == 3 else [1], np.float32)
        return scene * (scene @ weights)[..., np.newaxis] ** 0.2 * (_BRIGHTEST[_HLG] / _PAPER_WHITE)
    return np.where(signal < 0.04045, signal / 12.92, ((signal + 0.055) / 1.055) ** 2.4)


def _compressed(light: Image, brightest: float) -> Image:
    """Reinhard's curve, on the strongest channel so that hues stay: `brightest` becomes 1."""
    strongest = np.maximum.reduce(list(np.moveaxis(light, 2, 0)))[..., np.newaxis]
    return light * (1 + strongest / brightest**2) / (1 + strongest)
