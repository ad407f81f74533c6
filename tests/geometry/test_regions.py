import math

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from balun_cad.geometry import outline
from balun_cad.geometry.boolean import intersect, spans_at, subtract
from balun_cad.geometry.space import bent, path_length

sizes, places = st.integers(2, 40).map(lambda n: n / 20), st.integers(-30, 30).map(lambda n: n / 20)


@given(places, places, sizes, st.booleans())
def test_booleans_agree_with_shapely(x, y, size, round_):
    """The coarse grid makes shared edges and exact tangents common."""
    ours, theirs = outline.ring(0, 1, 0.5), shapely.Point(0, 0).buffer(1, 512) - shapely.Point(0, 0).buffer(0.5, 512)
    tool = outline.circle(complex(x, y), size) if round_ else outline.rectangle(x, y, x + size, y + size)
    other = shapely.Point(x, y).buffer(size, 512) if round_ else shapely.box(x, y, x + size, y + size)
    assert outline.area(intersect(ours, tool)) == pytest.approx((theirs & other).area, abs=1e-4)
    assert outline.area(subtract(ours, tool)) == pytest.approx((theirs - other).area, abs=1e-4)


def test_moments_of_a_half_disc():
    centroid, gyration = outline.moments(intersect(outline.circle(0, 1), outline.rectangle(-2, 0, 2, 2)))
    assert centroid == pytest.approx(4j / (3 * math.pi))
    assert gyration == pytest.approx(1 / 4 - 16 / (9 * math.pi**2))


def test_offset_moves_each_sort_of_edge_alone():
    half = intersect(outline.ring(0, 2, 1), outline.rectangle(-3, -3, 3, 0))
    for skin, length in (({"outside": 1e-4}, 2 * math.pi), ({"bore": 1e-4}, math.pi), ({"faces": 1e-4}, 2)):
        assert outline.area(outline.offset(half, **skin)) - outline.area(half) == pytest.approx(1e-4 * length, rel=1e-3)


def test_spans_through_a_ring():
    (a, b), (c, d) = spans_at(outline.ring(0, 5, 4), 3)
    assert (a, b, c, d) == pytest.approx((-4, -math.sqrt(7), math.sqrt(7), 4))


def test_a_rounded_corner_shortens_the_path():
    assert path_length(bent([(0, 0, 0), (0, 0, 3), (0, 2, 3)], 1)) == pytest.approx(3 + math.pi / 2)
