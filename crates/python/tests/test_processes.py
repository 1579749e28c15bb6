"""Threads, signals, forks and imports, each in a process of its own. A timeout only keeps a failure from hanging."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")

# None of these would end for hours, except the distance, which takes seconds and is made a thousand times.
ENDLESS = [
    "cs.integrate({'x': 'v', 'v': '-x'}, {'x': 0, 'v': 1}, [0, 1e12], max_steps=2**31 - 1)",
    "cs.project(patch, np.broadcast_to([0.5, 0.5, 9], (5_000_000, 3)), tolerance=1e-11)",
    "[cs.distance(patch, patch.offset(0.1), tolerance=1e-12) for _ in range(1000)]",
]
PREFACE = """
import os, signal, sys, threading, time
import numpy as np
import certisect as cs
patch = cs.parametric_surface("u", "v", "sin(3*u)*v", domain=[[0, 1], [0, 1]])
"""


def run(script):
    done = subprocess.run([sys.executable, "-c", PREFACE + script], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("call", ENDLESS)
def test_another_thread_runs_and_its_ctrl_c_stops_the_work(call):
    script = f"""
threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    {call}
except KeyboardInterrupt:
    print("stopped", len(cs.section(cs.sphere(1)).curves))
"""
    # With one thread in the pool, the next call ends only if the work has really stopped.
    assert run("os.environ['RAYON_NUM_THREADS'] = '1'" + script) == ["stopped", "1"]


def test_a_forked_child_gets_threads_of_its_own():
    script = """
def count(radius):
    return len(cs.intersect(cs.torus(3, 1), cs.cylinder(radius, [-9, 9], axis=[1, 0, 0])).curves)
import multiprocessing
print(count(0.5))
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map(count, [0.5]))
"""
    assert run(script) == ["4", "4"]


def test_only_numpy_is_imported():
    others = ["OCP", "cadquery", "build123d", "geomdl", "rhino3dm", "scipy"]
    assert run(f"cs.section(patch); print(sum(name in sys.modules for name in {others}))") == ["0"]
