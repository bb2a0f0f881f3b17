from types import SimpleNamespace

import pytest

from auctions.mechanism.case.geometry import bearing, distance_km


@pytest.mark.parametrize(
    ("start", "end", "degrees", "heading"),
    [((0, 0), (1, 0), 1, 0), ((0, 179.5), (0, -179.5), 1, 90), ((0, 0), (45, -90), 90, 315)],
)
def test_great_circles(start, end, degrees, heading):
    a, b = (SimpleNamespace(latitude=latitude, longitude=longitude) for latitude, longitude in (start, end))
    assert distance_km(a, b) == pytest.approx(degrees * 111.195, rel=1e-5)
    assert bearing(a, b) == pytest.approx(heading)
