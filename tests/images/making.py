"""Files for the tests, written by other libraries than the one that reads them where possible."""

import io
import struct
import zlib

import av
import numpy as np
import PIL.Image
import tifffile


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


def tiff(pixels, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, pixels, **options)
    return file.getvalue()


def video(frames, container="mp4", matrix=None, codec="libx264", **options):
    """A phone stores its frames as the sensor lay, and says in the track's header how to turn.

    `frames` are RGB arrays, or PyAV's frames, whose format and colour codes are then kept.
    """
    if isinstance(frames[0], np.ndarray):
        frames = [av.VideoFrame.from_ndarray(each).reformat(format="yuv420p") for each in frames]
    file, first = io.BytesIO(), frames[0]
    codes = {name: options.pop(name) for name in list(options) if name.startswith("color")}
    with av.open(file, "w", container) as output:
        stream = output.add_stream(codec, 30, options)
        codes |= {"width": first.width, "height": first.height, "pix_fmt": first.format.name}
        for name, code in codes.items():
            setattr(stream.codec_context, name, code)
        for index, frame in enumerate(frames):
            frame.pts = index
            output.mux(stream.encode(frame))
        output.mux(stream.encode())
    data = bytearray(file.getvalue())
    if matrix is not None:
        a, b, c, d = (65536 * entry for entry in matrix)
        struct.pack_into(">5i", data, data.index(b"tkhd") + 44, a, b, 0, c, d)
    return bytes(data)
