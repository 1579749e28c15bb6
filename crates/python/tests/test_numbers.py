"""Intervals against exact fractions, and roots and trajectories against closed forms."""

import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import certisect as cs
from certisect import Interval


def holds(interval, value):
    return Fraction(interval.lo) <= value <= Fraction(interval.hi)


def test_arithmetic_encloses_the_exact_result():
    draw = random.Random(5)
    for _ in range(200):
        a, b = draw.uniform(-9, 9), draw.choice([Fraction(draw.randint(1, 99), 7), 2**60 + 1, draw.random()])
        for apply in (operator.add, operator.sub, operator.mul, operator.truediv):
            assert holds(apply(Interval(a), b), apply(Fraction(a), Fraction(b)))
            assert holds(apply(b, Interval(a)), apply(Fraction(b), Fraction(a)))
        assert holds(Interval(a) ** -3, Fraction(a) ** -3) and (Interval(a) * b).width <= 1e-15 * abs(a * b)


def test_numbers_that_are_no_floats_are_enclosed():
    tenth = Interval(math.nextafter(0.1, 0), 0.1)
    assert Interval("0.1") == Interval(Decimal("0.1")) == Interval(Fraction(1, 10)) == Interval("0.1", "0.1") == tenth
    assert Interval(0.1).width == Interval(np.float32(0.1)).width == 0 and Interval(np.int64(2**62 + 1)).width > 0
    assert Interval(-1, 4).sqrt() == Interval(0, 2) and Interval.PI in 4 * Interval(1).atan()
    assert (Interval(0, 1) & Interval(2, 3)).empty and Interval(0, 1) | 5 == Interval(0, 5)
    assert 5 | Interval(1) == Interval(1, 5) and 1 & Interval(0, 2) == Interval(1) and 2 in 4 ** Interval(0.5)
    for interval in (tenth, Interval(1, math.inf), Interval(-1).log()):
        assert pickle.loads(pickle.dumps(interval)) == eval(repr(interval)) == interval
    for ends in [(2, 1), (math.nan,), (math.inf,), ("one",)]:
        with pytest.raises(cs.InputError):
            Interval(*ends)


def test_all_roots_are_found():
    found = cs.solve(["x^2 + y^2 = 25", "x*y = 12"], {"x": (-9, 9), "y": Interval(-9, 9)})
    assert found.complete and all(root.unique for root in found.roots)
    for root, (x, y) in zip(found.roots, [(-4, -3), (-3, -4), (3, 4), (4, 3)], strict=True):
        assert x in root["x"] and y in root["y"]
    assert [root.multiplicity for root in cs.solve("(x - 1/3)^2 * x", {"x": (-1, 1)}).roots] == [1, 2]
    assert cs.solve("sin(x)", {"x": (1, 99)}, time_limit=0).unresolved[0][1] == "time limit"
    with pytest.raises(cs.InputError, match=r"equations\[1\]"):
        cs.solve(["x", "x + w"], {"x": (0, 1)})
    with pytest.raises(cs.InputError, match=r"domain\['x'\]"):
        cs.solve("x", {"x": (1, 0)})


def test_trajectories_hold_the_closed_forms():
    times = np.linspace(0, 10, 41)
    for sense in (1, -1):
        path = cs.integrate({"x": "v", "v": "-k*x"}, {"k": 4, "v": 2, "x": 0}, sense * times)
        exact = np.column_stack([np.sin(2 * path.times), 2 * np.cos(2 * path.times)])
        assert len(exact) == 41 and np.all((path.lower - 1e-15 <= exact) & (exact <= path.upper + 1e-15))
        assert (path.upper - path.lower).max() < 1e-9
    final = cs.integrate({"y": "3*t^2"}, {"y": (0, 1)}, [0, 2]).final["y"]
    assert Interval(8, 9) in final and final.width < 1 + 1e-12
    fall = cs.integrate({"h": "v", "v": "-10"}, {"h": 20, "v": 0}, [0, 1, 5], stop_at="h", crossing="falling")
    assert fall.event.proved and 2 in fall.event.time and -20 in fall.event.state["v"] and list(fall.times) == [0, 1]
    with pytest.raises(cs.IntegrationError) as caught:
        cs.integrate({"y": "y^2"}, {"y": 1}, [0, 2])
    assert 0.99 < caught.value.time < 1
    with pytest.raises(cs.InputError, match="'v'"):
        cs.integrate({"x": "v", "v": "x"}, {"x": 0}, [0, 1])
