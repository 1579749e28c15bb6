"""What Python adds to a call: a pair of cubics, and batches beside the same loop in Rust, on one thread.

Usage: python overhead.py QUERIES, where QUERIES is the program that `queries.rs` builds.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import certisect

ROOT = Path(__file__).parents[3]
ROUNDS = 41


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def cubics() -> None:
    """Control points are uniform in a square, so that a pair crosses about once."""
    nets = [(a, b) for a, b in np.random.default_rng(1).random((200, 2, 4, 2))]
    pairs = [(certisect.NurbsCurve(a), certisect.NurbsCurve(b)) for a, b in nets]
    calls: dict[str, Callable[[], object]] = {
        "intersect": lambda: [certisect.intersect(a, b) for a, b in pairs],
        "and read the points": lambda: [certisect.intersect(a, b).points for a, b in pairs],
        "and make both from arrays": lambda: [
            certisect.intersect(certisect.NurbsCurve(a), certisect.NurbsCurve(b)).points for a, b in nets
        ],
    }
    for name, call in calls.items():
        print(f"| Two cubics: {name} | {1e6 * min(seconds(call) for _ in range(200)) / len(pairs):.1f} |")


def batch(program: str, call: str, path: Path, count: int) -> None:
    model, random = certisect.read(path, side="a"), np.random.default_rng(2)
    lo, hi = np.transpose(np.asarray(model.bounds))
    origins = random.uniform(lo - 0.1 * (hi - lo), hi + 0.1 * (hi - lo), (count, 3))
    directions = random.uniform(lo, hi, (count, 3)) - origins
    work = partial(getattr(certisect, call), model, origins, *[directions] * (call == "cast"), threads=1)
    with tempfile.TemporaryDirectory() as folder:
        rays = Path(folder, "rays.json")
        rays.write_text(json.dumps(np.stack([origins, directions], axis=1).tolist()))
        command = [program, call, str(path), str(rays)]
        rounds = [(seconds(work), float(subprocess.check_output(command))) for _ in range(ROUNDS)]
    python, rust = 1e6 * np.median(rounds, axis=0) / count
    # A machine's speed drifts, so each round is compared with its own neighbour in time.
    ratio = np.median([ours / theirs for ours, theirs in rounds])
    print(f"| `{call}`, {count} on {path.name} | {python:.1f} | {rust:.1f} | {ratio:.2f} |")


def main(program: str) -> None:
    print("| Call | Python, microseconds each | Rust | Ratio |")
    cubics()
    patch, solid = ROOT / "examples/bump-and-saddle.json", ROOT / "examples/bracket.step"
    batch(program, "cast", patch, 300)
    batch(program, "project", patch, 100)
    batch(program, "cast", solid, 200)
    batch(program, "project", solid, 200)
    batch(program, "contains", solid, 10000)


if __name__ == "__main__":
    main(sys.argv[1])
