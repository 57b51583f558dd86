"""Steady beds of many materials at once, in a few microseconds each and with no tables.

A row of `laws` is (v0, n, r, gel point, sigma0, k), for velocity = v0 · (1 − u)^n · exp(−r·u) and the power law of
stress. Where the solver's march steps up in height, these step down in concentration, from the underflow's. They
call nothing outside this file, or Numba's cache would go stale.
"""

import math

import numpy as np

from ....model.quantities.concentration import Floats
from ....solver.jit import inner_kernel, kernel

# Closest at the outlet and the bed's surface, where the profile bends most.
_BED_NODES = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
_THICK_STEPS = 8
_DILUTE_STEPS = 18
_DILUTE_RATIO = 0.78
RIG_NODES = 64
_MOST_SOLIDS = 0.85


@inner_kernel
def _velocity(law: Floats, u: float) -> float:
    return float(law[0] * math.exp(law[1] * math.log(1 - u) - law[2] * u))


@inner_kernel
def _stress(law: Floats, u: float) -> float:
    return float(law[4] * ((u / law[3]) ** law[5] - 1))


@inner_kernel
def _climb(walls: Floats, height: float, flux: float, need: float, potential: float) -> tuple[float, float]:
    """The height at which `potential` is used up, by dz = S·dA / (S·flux − need), and what is left at the top.

    A row of `walls` is a slice of the vessel: its bottom, its top, its area at the bottom and the area's slope.
    Near a cone's apex the equation is stiff, so the step is implicit.
    """
    first_surplus = math.nan
    surplus = 0.0
    for row in range(walls.shape[0]):
        top = walls[row, 1]
        if top < height:
            continue
        slope = walls[row, 3]
        area = walls[row, 2] + slope * (height - walls[row, 0])
        if math.isnan(first_surplus):
            first_surplus = flux - need / area
        surplus = flux - need / (area + slope * (top - height))
        if surplus <= 0 or surplus * (top - height) < potential:
            continue
        linear = flux * area - need - potential * slope
        root = math.sqrt(max(linear**2 + 4 * flux * slope * potential * area, 0.0))
        rise = 2 * potential * area / (linear + root) if linear > 0 else (root - linear) / (2 * flux * slope)
        rise = max(rise, walls[row, 0] - height)
        if potential > 0 and rise > 0:
            # Second order where the step is mild, and no change where it is stiff.
            stiffness = max(1 - first_surplus * rise / potential, 0.0)
            rise *= 1 + stiffness / (2 * (1 + stiffness) ** 2)
        return min(height + rise, walls[-1, 1]), -1.0
    return walls[-1, 1], max(potential - max(surplus, 0.0) * (walls[-1, 1] - height), 0.0)


@kernel
def steady_beds(laws: Floats, duties: Floats, below: Floats, above: Floats, weight: float, found: Floats) -> None:
    """Fill each row of `found` with the bed level and ∫u dz, for a duty of (solids, feed and underflow fractions).

    `below` and `above` are the walls on either side of the feed, and `weight` is Δρ·g. An overloaded vessel gets a
    level above its top, the higher the worse it is.
    """
    top = above[-1, 1]
    bed_steps = _BED_NODES.size - 1
    for row in range(laws.shape[0]):
        law = laws[row]
        solids = duties[row, 0]
        feed = duties[row, 1]
        thick = duties[row, 2]
        surface = min(law[3], thick)
        thinning = (min(feed, surface) / surface) ** (1 / _THICK_STEPS)
        u = thick
        stress = _stress(law, u)
        height = level = depth = 0.0
        past_feed = False
        for step in range(0 if surface < thick else bed_steps, bed_steps + _THICK_STEPS + _DILUTE_STEPS):
            before = u
            potential = 0.0
            if step < bed_steps:
                u = thick + (surface - thick) * _BED_NODES[step + 1]
                at = (before + u) / 2
                velocity = _velocity(law, at)
                lighter = _stress(law, u)
                potential = max(velocity * (stress - lighter) / weight, 0.0)
                stress = lighter
            else:
                u *= thinning if step < bed_steps + _THICK_STEPS else _DILUTE_RATIO
                at = u
                velocity = _velocity(law, at)
            start = height
            if not past_feed:
                height, potential = _climb(below, height, at * velocity, solids * (1 - at / thick), potential)
                past_feed = potential >= 0
            if past_feed:
                height, potential = _climb(above, height, at * velocity, solids * (at / feed - at / thick), potential)
                if potential >= 0:
                    level = top * (1.05 + max(u - feed, 0.0) / thick)
                    depth = level * thick
                    break
            depth += (before + u) / 2 * (height - start)
            if step < bed_steps:
                level = height
            elif past_feed and u <= feed * (1 + 1e-9):
                break
        found[row, 0] = level
        found[row, 1] = depth


@inner_kernel
def _rig_bed(nodes: Floats, last: int, loading: float) -> float:
    """The height of a cylinder's bed whose underflow is at node `last`; infinite if the loading cannot pass."""
    height = 0.0
    for node in range(last):
        borne = 1 - loading * (nodes[1, node] - 1 / nodes[0, last]) / nodes[2, node]
        if borne <= 0:
            return math.inf
        height += nodes[3, node] / borne
    return height


@kernel
def rig_densities(laws: Floats, loadings: Floats, heights: Floats, weight: float, nodes: Floats, found: Floats) -> None:
    """Fill `found` with the underflow of a cylinder, for each material and each test's loading and bed height.

    `nodes` is room for 4 × RIG_NODES numbers. `loadings` are in m/s, and have a row for each material.
    """
    tallest = 0.0
    for test in range(heights.size):
        tallest = max(tallest, heights[test])
    for row in range(laws.shape[0]):
        law = laws[row]
        deepest = law[3] * (1 + weight * min(4 * law[3], 1.0) * tallest / law[4]) ** (1 / law[5])
        ratio = (min(1.02 * deepest, 8 * law[3], _MOST_SOLIDS) / law[3]) ** (1 / (RIG_NODES - 1))
        u = law[3]
        stress = 0.0
        for node in range(RIG_NODES):
            middle = u * (1 + ratio) / 2
            heavier = _stress(law, u * ratio)
            nodes[0, node] = u
            nodes[1, node] = 1 / middle
            nodes[2, node] = _velocity(law, min(middle, _MOST_SOLIDS))
            nodes[3, node] = (heavier - stress) / (weight * middle)
            u *= ratio
            stress = heavier
        for test in range(heights.size):
            low = 0
            high = RIG_NODES - 1
            lower = 0.0
            higher = math.inf
            while high - low > 1:
                node = (low + high) // 2
                height = _rig_bed(nodes, node, loadings[row, test])
                if height < heights[test]:
                    low, lower = node, height
                else:
                    high, higher = node, height
            share = (heights[test] - lower) / (higher - lower) if higher < math.inf else 0.5
            found[row, test] = nodes[0, low] + share * (nodes[0, high] - nodes[0, low])
