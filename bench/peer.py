"""Times scikit-fmm for the benchmark: one JSON line in, one JSON line out."""

import json
import sys
import time
from typing import Any, TypedDict

import numpy as np
import skfmm


class Request(TypedDict):
    speeds: str  # A file of little-endian float64, row by row. Zero blocks.
    width: int
    spacing: float
    order: int
    source: list[int]  # Column and row, as is each probe.
    probes: list[list[int]]


def solve(request: Request) -> dict[str, object]:
    """Returns the seconds that travel_time alone took, and its values at the probes."""
    speed = np.fromfile(request["speeds"], dtype="<f8").reshape(-1, request["width"])
    column, row = request["source"]
    level_set: Any = np.ma.MaskedArray(np.ones_like(speed), speed == 0)
    level_set[row, column] = 0
    start = time.perf_counter()
    times = skfmm.travel_time(level_set, speed, dx=request["spacing"], order=request["order"])
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "values": [float(times[j, i]) for i, j in request["probes"]]}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(solve(json.loads(line))), flush=True)
