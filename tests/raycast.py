"""A slow and independent solid flame: rays cast at many azimuths, summed, and a target tried at many orientations."""

import numpy as np
import shapely


def _edges(geometry):
    lines = shapely.get_parts(geometry.boundary if geometry.area else geometry)
    return np.concatenate([np.stack([xy[:-1], xy[1:]], axis=1) for xy in map(shapely.get_coordinates, lines)])


def _first_hits(point, rays, edges):
    nearest = np.full(len(rays), np.inf)
    for a, b in edges - point:
        with np.errstate(divide="ignore", invalid="ignore"):
            across = rays[:, 0] * (b - a)[1] - rays[:, 1] * (b - a)[0]
            distance = (a[0] * (b - a)[1] - a[1] * (b - a)[0]) / across
            share = (a[0] * rays[:, 1] - a[1] * rays[:, 0]) / across
        nearest = np.where((distance > 0) & (share >= 0) & (share <= 1), np.minimum(nearest, distance), nearest)
    return nearest


def _hits(point, rays, edges):
    return [_first_hits(point, rays, edge[None]) for edge in edges]


def flux(point, footprint, flame_m, screens=(), target_m=1.5, tilt=False, count=20_000):
    """In kW/m², for 30 kW/m² and 70 % humidity. `screens` are (line, height) pairs."""
    gap = footprint.distance(shapely.Point(point))
    if gap == 0:
        return 30.0
    azimuths = (np.arange(count) + 0.37) * 2 * np.pi / count
    rays = np.column_stack([np.cos(azimuths), np.sin(azimuths)])
    flame = _first_hits(point, rays, _edges(footprint))
    rays, flame = rays[np.isfinite(flame)], flame[np.isfinite(flame)]
    low, high = np.arctan(-target_m / flame), np.arctan((flame_m - target_m) / flame)
    for line, height in screens:
        for hit in _hits(point, rays, _edges(line)):
            low = np.where(hit <= flame + 1e-6, np.maximum(low, np.arctan((height - target_m) / hit)), low)
    low = np.minimum(low, high)
    if tilt:
        elevations = low[:, None] + (high - low)[:, None] * (np.arange(40) + 0.5) / 40
        weights = np.cos(elevations) * ((high - low) / 40)[:, None]
        vectors = (
            np.stack([rays[:, :1] * np.cos(elevations), rays[:, 1:] * np.cos(elevations), np.sin(elevations)]) * weights
        )
        turn, lift = (
            grid.ravel() for grid in np.meshgrid(np.radians(np.arange(0, 360, 8)), np.radians(np.arange(-32, 90, 6)))
        )
        normals = np.column_stack([np.cos(turn) * np.cos(lift), np.sin(turn) * np.cos(lift), np.sin(lift)])
        vectors = vectors.reshape(3, -1)
    else:
        vectors = rays.T * ((high - low) / 2 + (np.sin(2 * high) - np.sin(2 * low)) / 4)
        turn = np.radians(np.arange(0, 360, 2))
        normals = np.column_stack([np.cos(turn), np.sin(turn)])
    factor = max(np.clip(normal @ vectors, 0, None).sum() for normal in normals) * 2 / count
    return 30 * factor * min(1, 0.79 * (100 / gap) ** (1 / 16) * (30.5 / 70) ** (1 / 16))


def random_scene(seed, sides=12, screens=3):
    """A concave footprint, maybe with a courtyard or a second part, among walls that may cross it and each other."""
    chance = np.random.default_rng(seed)
    angles = (np.arange(sides) + chance.uniform(0, 0.8, sides)) * 2 * np.pi / sides
    footprint = shapely.Polygon(
        chance.uniform(10, 32, sides)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    )
    if seed % 3 == 1:
        footprint = footprint - shapely.box(-5, -4, 4, 5)
    if seed % 3 == 2:
        footprint = footprint | shapely.box(40, -8, 52, 10)
    lines = []
    while len(lines) < screens:
        line = shapely.LineString(chance.uniform(-50, 50, 2) + chance.uniform(-25, 25, (chance.integers(2, 4), 2)))
        # One that ran along the footprint would be moved onto it, which this cast does not do.
        grazing = shapely.get_parts(line & footprint.boundary.buffer(0.55))
        if all(part.length < 1.9 and part.intersects(footprint.boundary) for part in grazing if not part.is_empty):
            lines.append((line, float(chance.uniform(0.5, 14))))
    return footprint, float(chance.uniform(8, 22)), lines
