"""Writes values.usda, then has OpenUSD convert the text layers to crate files. Run it in this folder."""

import os
import subprocess

# Those that changed how each layer is stored.
VERSIONS = {
    "structure": ["0.2.0", "0.4.0", "0.8.0"],
    "values": ["0.0.1", "0.1.0", "0.4.0", "0.5.0", "0.6.0", "0.7.0"],
    "recent": ["0.14.0"],
}
REALS = "half float double".split()


def tuple_of(numbers):
    return "(" + ", ".join(map(str, numbers)) + ")"


def matrix(side, entry):
    return tuple_of(tuple_of(entry(row, column) for column in range(side)) for row in range(side))


# A crate inlines small whole numbers and diagonal matrices, so each type has a value of both kinds.
values = {
    "bool": [1, 0],
    "uchar": [7, 255],
    "int": [-7, 2**31 - 1],
    "uint": [7, 2**32 - 1],
    "int64": [-7, -(2**40)],
    "uint64": [2**32 - 1, 2**52],
    "half": [-1.5, 2**-20, "inf"],
    "float": [0.1, "-inf", "nan"],
    "double": [0.5, 0.1, 1e-300],
    "string": ['""', '"é"'],
    "token": ['""', '"a:b"'],
    "asset": ["@@", "@a b.png@"],
}
for size in (2, 3, 4):
    whole = tuple_of([-128, 2, 127, 4][:size])
    values[f"int{size}"] = [whole, tuple_of([1000, -2, 3, 4][:size])]
    for real in REALS:
        values[f"{real}{size}"] = [whole, tuple_of([0.5, -2.25, 300, 4][:size])]
    values[f"matrix{size}d"] = [
        matrix(size, lambda row, column: row - 2 if row == column else 0),
        matrix(size, lambda row, column: row * size + column + 0.5),
    ]
for real in REALS:
    values[f"quat{real[0]}"] = ["(1, 0, 0, 0)", "(0.5, 0.25, -0.125, 2)"]
values.update(normal3h=["(0, 1, 0.5)"], color4f=["(1, 0.1, 0, 1)"], texCoord3d=["(0.1, 0, 1)"])

lines = []
for kind, items in values.items():
    lines += [f"{kind} {kind}_{at} = {item}" for at, item in enumerate(items)]
    lines += [f"{kind}[] {kind}_array = [{', '.join(map(str, items))}]", f"{kind}[] {kind}_empty = []"]

# Arrays of 16 or more are compressed: integers by differences of every width, and reals if whole or of few values.
steps = list(range(12)) + [100, 30000, 5, 2**31 - 1, 0, 1]
long_arrays = {"int": steps + [-(2**31)], "uint": steps + [2**32 - 1], "int64": steps + [-(2**50)], "uint64": steps + [2**52]}
lines += [f"{kind}[] {kind}_long = {items}" for kind, items in long_arrays.items()]
for real in REALS:
    lines.append(f"{real}[] {real}_whole = {list(range(-9, 9))}")
    lines.append(f"{real}[] {real}_table = {[0.5, -0.25] * 9}")
    lines.append(f"{real}[] {real}_plain = {[at + 0.5 for at in range(18)]}")
lines.append(f"int[] repeats = {[0, 1, 5] * 100}")

with open("values.usda", "w", encoding="utf-8") as file:
    file.write('#usda 1.0\n\ndef "Values"\n{\n' + "".join(f"    {line}\n" for line in lines) + "}\n")

for name, versions in VERSIONS.items():
    for version in versions:
        settings = {**os.environ, "USD_WRITE_NEW_USDC_FILES_AS_VERSION": version}
        subprocess.run(["usdcat", f"{name}.usda", "-o", f"{name}-{version}.usdc"], env=settings, check=True)
