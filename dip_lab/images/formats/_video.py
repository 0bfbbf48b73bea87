"""MP4, MOV, AVI and WebM, through OpenCV's FFmpeg.

It is handed the open file and never the path, which it cannot always open on Windows.
"""

import io
import struct
from functools import cached_property
from typing import IO, Any

import cv2

from ..._progress import track
from ._pages import Pages, Pixels, UnusableFileError, explained, upright_size


class Decoder(Pages):
    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name, self._file = name, file
        _check_complete(file)
        self._capture = cv2.VideoCapture()
        self._rewind()

    @cached_property
    def sizes(self) -> list[tuple[int, int]]:  # type: ignore[override]
        """Counted by decoding: a phone's header is often a few frames out."""
        size = self.read(0).shape[:2]
        with explained(self.name):
            claimed = max(int(self._capture.get(cv2.CAP_PROP_FRAME_COUNT)), 1)
            rest = track(iter(self._capture.grab, False), "Counting frames", claimed)
            self._next += sum(1 for _ in rest)
        return [size] * self._next

    def close(self) -> None:
        self._capture.release()

    def _rewind(self) -> None:
        self._capture.release()
        self._file.seek(0)
        stream: Any = self._file
        level = cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        try:
            opened = self._capture.open(stream, cv2.CAP_FFMPEG, [])
        finally:
            cv2.utils.logging.setLogLevel(level)
        if not opened:
            raise UnusableFileError(
                f"{self.name} is damaged, has no pictures, or uses a codec that is not supported. "
                "Export it again as an H.264 MP4."
            )
        self._capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 1)
        sides = (cv2.CAP_PROP_FRAME_HEIGHT, cv2.CAP_PROP_FRAME_WIDTH)
        upright_size(self.name, *(int(self._capture.get(side)) for side in sides))
        self._next = 0

    def _decode(self, index: int) -> Pixels:
        # Seeking lands on the wrong frame when the frame rate varies, as it does in the dark.
        if index < self._next:
            self._rewind()
        for _ in range(index - self._next):
            self._capture.grab()
        self._next = index + 1
        found, frame = self._capture.read()
        if not found:
            raise ValueError(f"frame {index + 1} cannot be decoded")
        return cv2.cvtColor(frame, cv2.COLOR_BGR2RGB)


def _check_complete(file: IO[bytes]) -> None:
    """FFmpeg plays what there is of a cut-off file; an MP4, MOV or AVI states its own length."""
    head, length = file.read(8), file.seek(0, io.SEEK_END)
    if head.startswith(b"RIFF") and int.from_bytes(head[4:], "little") > length:
        raise ValueError("its end is missing")
    if head.startswith((b"RIFF", b"\x1a\x45")):
        return
    missing, position = {b"moov", b"mdat"}, 0
    # Phones append data of their own after these two boxes.
    while missing and position + 8 <= length:
        file.seek(position)
        size, kind = struct.unpack(">I4s", file.read(8))
        size = int.from_bytes(file.read(8)) if size == 1 else size or length - position
        position += max(size, 8)
        if position <= length:
            missing.discard(kind)
    if missing:
        raise ValueError("its end is missing")
