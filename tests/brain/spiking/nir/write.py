"""Writes HDF5 files as NIR's writer lays them out, from {path: tree} as JSON on standard input."""

import json
import sys

import h5py
import numpy as np


def write(group, tree):
    for name, value in tree.items():
        if isinstance(value, str):
            group.create_dataset(name, data=value, dtype=h5py.string_dtype())
        elif name == "edges":
            group.create_dataset(name, data=np.array(value, dtype=object), dtype=h5py.string_dtype())
        elif isinstance(value, list):
            group.create_dataset(name, data=np.array(value, dtype=float), compression="gzip")
        elif not isinstance(value, dict):
            group.create_dataset(name, data=value)
        elif "unwritten" in value:
            group.create_dataset(name, shape=value["unwritten"], dtype="f4", compression="gzip")
        elif "link" in value:
            group[name] = group.file[value["link"]]
        else:
            write(group.create_group(name), value)


for path, tree in json.load(sys.stdin).items():
    with h5py.File(path, "w") as file:
        write(file, tree)
