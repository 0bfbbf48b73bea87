"""Files for the tests, written by other libraries than the one that reads them where possible."""

import io
import struct
import zlib

import cv2
import numpy as np
import PIL.Image


def colours(rows=32, cols=48):
    """Smooth, so that lossy formats keep it, and changed by any flip, turn or channel swap."""
    row, col = np.indices((rows, cols))
    channels = [40 + 170 * row / rows, 30 + 190 * col / cols, np.full(row.shape, 90)]
    return np.dstack(channels).astype(np.uint8)


def encoded(image, kind, **options):
    file = io.BytesIO()
    picture = image if isinstance(image, PIL.Image.Image) else PIL.Image.fromarray(image)
    picture.save(file, kind, **options)
    return file.getvalue()


def png(rows, cols, bits, color_type, lines):
    def chunk(name, body):
        return struct.pack(">I", len(body)) + name + body + zlib.crc32(name + body).to_bytes(4)

    header = struct.pack(">IIBBBBB", cols, rows, bits, color_type, 0, 0, 0)
    pixels = zlib.compress(b"".join(b"\0" + line for line in lines))
    chunks = [chunk(b"IHDR", header), chunk(b"IDAT", pixels), chunk(b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks)


def video(folder, frames, suffix=".mp4", clockwise=0):
    """A phone stores its frames as the sensor lay, and says in the track's header how to turn."""
    path = folder / f"draft{suffix}"
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"mp4v"), 30, frames[0].shape[1::-1])
    for frame in frames:
        writer.write(np.ascontiguousarray(frame[..., ::-1]))
    writer.release()
    data = bytearray(path.read_bytes())
    path.unlink()
    cos, sin = (round(65536 * f(np.radians(clockwise))) for f in (np.cos, np.sin))
    struct.pack_into(">5i", data, data.index(b"tkhd") + 44, cos, sin, 0, -sin, cos)
    return bytes(data)
