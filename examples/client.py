"""Stores a map, plans on it and follows a job."""

import io
import json
import sys
import urllib.error
import urllib.request
import uuid
import zipfile
from collections.abc import Iterator
from typing import Any

URL = sys.argv[1] if len(sys.argv) > 1 else "http://localhost:8080"


def post(path: str, body: bytes | dict[str, Any], headers: dict[str, str] | None = None) -> Any:
    data = body if isinstance(body, bytes) else json.dumps(body).encode()
    try:
        with urllib.request.urlopen(urllib.request.Request(URL + path, data, headers or {})) as response:
            return json.load(response)
    except urllib.error.HTTPError as error:
        sys.exit(json.load(error)["detail"])


def follow(job_id: str) -> Iterator[Any]:
    """Yields the job as it changes, and connects again if the stream ends before the job does."""
    while True:
        with urllib.request.urlopen(f"{URL}/v1/jobs/{job_id}/events") as stream:
            for line in stream:
                if line.startswith(b"data: ") and line.endswith(b"\n"):
                    job = json.loads(line.removeprefix(b"data: "))
                    yield job
                    if "finished_at" in job:
                        return


# One archive carries both files of a ROS map.
archive = io.BytesIO()
with zipfile.ZipFile(archive, "w") as files:
    files.write("examples/warehouse.yaml")
    files.write("examples/warehouse.png")
warehouse = post("/v1/maps", archive.getvalue())

scenario = {
    "world": {"map": warehouse["id"], "speed": 1.5, "clearance": 0.4},
    "start": [9, 2],
    "outcomes": [
        {"id": "aisle", "target": [8, 13.5], "probability": 0.4},
        {"id": "dock", "target": [33, 2.5], "probability": 0.6},
    ],
    "reveal": {"type": "fixed", "time": 5},
}
x, y = post("/v1/plans", scenario)["waypoint"]
print(f"Drive to {x:.1f}, {y:.1f}.")

started = post("/v1/jobs", {"kind": "simulation", "request": {**scenario, "samples": 500}}, {"Idempotency-Key": str(uuid.uuid4())})
for job in follow(started["id"]):
    if job["state"] == "failed":
        sys.exit(job["error"]["detail"])
    if job["state"] == "succeeded":
        print(f"95% arrive within {job['result']['plan']['total']['p95']:.1f} s.")
