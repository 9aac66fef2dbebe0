"""Writes the LAZ files beside it, with laspy and lazrs from conda-forge. las.test.ts has the same formulas."""

from pathlib import Path

import laspy
import numpy as np

for name, point_format, count in [(f"format-{n}", n, 40) for n in range(11)] + [("chunks-3", 3, 50040), ("chunks-10", 10, 50040)]:
    header = laspy.LasHeader(point_format=point_format, version="1.2" if point_format == 3 else "1.4")
    header.scales, header.offsets = [0.001, 0.001, 0.01], [640000, 5600000, 100]
    if point_format % 2 == 0:
        header.add_extra_dim(laspy.ExtraBytesParams("amplitude", "u2"))
    las = laspy.LasData(header)
    # Repeats fill the first chunk of 50,000, and pack into almost nothing.
    at = np.arange(count)
    at[40:50000] = 0
    las.X, las.Y, las.Z = 7 * at, -3 * at, at % 5
    las.intensity = 100 * (at % 8)
    las.classification = np.where(at == 38, 7, 2)
    las.withheld = at == 39
    las.user_data = las.point_source_id = at % 2
    names = set(las.point_format.dimension_names)
    if "gps_time" in names:
        las.gps_time = at / 4
    if "red" in names:
        las.red, las.green, las.blue = 65535 * (at % 2), np.full(count, 128 * 257), np.zeros(count)
    las.write(Path(__file__).with_name(f"{name}.laz"))
