"""Writes DDS files of random blocks, each beside Pillow's decoding of it. Run it in this folder."""

import random
import struct

from PIL import Image

random.seed(1)


def write(name, width, height, data, four_cc, dxgi_format=None):
    header = b"DDS " + struct.pack("<7I44x", 124, 0x1007, height, width, 0, 0, 1)
    header += struct.pack("<2I4s20xI16x", 32, 4, four_cc, 0x1000)
    if dxgi_format:
        header += struct.pack("<5I", dxgi_format, 3, 0, 1, 0)
    with open(f"{name}.dds", "wb") as file:
        file.write(header + data)
    Image.open(f"{name}.dds").convert("RGBA").save(f"{name}.png")


def bc7_block(mode, partition):
    """The partition follows the mode. Modes without one have their rotation and index swap there."""
    return ((random.getrandbits(121 - mode) << 6 | partition) << mode + 1 | 1 << mode).to_bytes(16, "little")


# The last blocks of 14 x 10 pixels are only partly used.
for name, four_cc, size in [("bc1", b"DXT1", 8), ("bc2", b"DXT3", 16), ("bc3", b"DXT5", 16), ("bc5", b"ATI2", 16)]:
    write(name, 14, 10, random.randbytes(12 * size), four_cc)
write("bc4", 14, 10, random.randbytes(12 * 8), b"ATI1")
write("bc5-signed", 14, 10, random.randbytes(12 * 16), b"DX10", 84)
write("rgba", 3, 2, random.randbytes(24), b"DX10", 28)
blocks = [bc7_block(mode, partition) for mode in range(8) for partition in range(64 if mode in (1, 2) else 8)]
write("bc7", 64, 44, b"".join(blocks), b"DX10", 98)
