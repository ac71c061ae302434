"""A slow and independent leaning flame: its sides cut into small tiles, each tested against every side and wall."""

import numpy as np
import shapely
from shapely.geometry.polygon import orient


def _edges(lines):
    return [(xy[i], xy[i + 1]) for xy in map(shapely.get_coordinates, lines) for i in range(len(xy) - 1)]


def _crosses(eye, rays, corner, along, up):
    """Whether each ray meets a parallelogram before its own end."""
    normal = np.cross(along, up)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (corner - eye) @ normal / (rays @ normal)
        u, v, _ = np.linalg.solve(np.column_stack([along, up, normal]), (eye + share[:, None] * rays - corner).T)
        return (share > 0) & (share < 1 - 1e-7) & (u >= 0) & (u <= 1) & (v >= 0) & (v <= 1)


def best_facing(vectors, tilt=True):
    """The most that a target gets from elements whose vectors these are, over a grid of its orientations."""
    turn, lift, best = 0.0, 0.0, 0.0
    for span in (np.pi, 0.35):
        turns, lifts = np.meshgrid(
            turn + span * np.linspace(-1, 1, 21), lift + span * np.linspace(-0.5, 0.5, 11) * tilt
        )
        normals = np.stack([np.cos(turns) * np.cos(lifts), np.sin(turns) * np.cos(lifts), np.sin(lifts)], -1)
        found = np.clip(normals.reshape(-1, 3) @ vectors.T, 0, None).sum(axis=1)
        turn, lift, best = turns.flat[found.argmax()], lifts.flat[found.argmax()], found.max()
    return best


def view_factor(eye, footprint, axis, base_m=0.0, screens=(), tile_m=0.35, tilt=True):
    """From (x, y, z), of the prism along `axis`. `screens` are (line, height) pairs."""
    eye, axis = np.array(eye, dtype=float), np.array(axis, dtype=float)
    rings = [ring for part in shapely.get_parts(footprint) for ring in shapely.get_rings(orient(part))]
    sides = [(np.array([*a, base_m]), np.array([*(b - a), 0]), axis) for a, b in _edges(rings)]
    walls = [
        (np.array([*a, 0]), np.array([*(b - a), 0]), np.array([0, 0, height]))
        for line, height in screens
        for a, b in _edges([line])
    ]
    vectors = [np.zeros((1, 3))]
    for side in sides:
        corner, along, _ = side
        if (normal := np.cross(along, axis)) @ (eye - corner) <= 0:
            continue
        u, v = ((np.arange(n) + 0.5) / n for n in (int(np.linalg.norm(e) / tile_m) + 1 for e in (along, axis)))
        rays = (corner - eye + u[:, None, None] * along + v[:, None] * axis).reshape(-1, 3)
        area = normal / len(rays)
        for other in (*walls, *(sides if footprint.convex_hull.area > 1.001 * footprint.area else ())):
            rays = rays if other is side else rays[~_crosses(eye, rays, *other)]
        vectors.append(rays * (-(rays @ area) / (np.pi * (rays**2).sum(axis=1) ** 2))[:, None])
    return best_facing(np.concatenate(vectors), tilt)
