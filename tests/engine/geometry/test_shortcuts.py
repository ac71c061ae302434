"""What the overlay and the rasters skip for speed, against the plain way."""

import numpy as np
import pytest
import shapely
from effectzones.engine.geometry import overlay
from effectzones.engine.geometry.rasters import RoundField, _may_rise


def test_a_sliver_joins_the_highest_face_along_it_and_not_one_at_its_corner():
    boxes = [(0, 0, 10, 10), (10, 0, 10.001, 10), (10.001, 0, 20, 10), (10.001, 10, 20, 20)]
    faces = overlay.faces_of(overlay.outlines_of([shapely.box(*box) for box in boxes]))
    faces = np.array([next(face for face in faces if face.bounds == box) for box in boxes])
    assert overlay.absorb_slivers(faces, np.array([1, 9, 2, 5]), 0.002).tolist() == [1, 2, 2, 5]


@pytest.mark.parametrize("shape", [(128, 128), (5, 37), (9, 1)])
def test_no_cell_where_a_field_is_higher_is_ruled_out(shape):
    centres = 3.0 * np.dstack(np.meshgrid(np.arange(shape[1]), np.arange(shape[0])))
    field, points = RoundField(shapely.Point(11, 7), lambda m: 100 / (1 + m), 300), centres.reshape(-1, 2)
    values = np.full(len(points), 8.0)
    higher = np.flatnonzero(100 / (1 + np.hypot(*(points - [11, 7]).T)) > 8)
    assert len(higher) and _may_rise(field.ceiling, centres, values).tolist() == higher.tolist()
