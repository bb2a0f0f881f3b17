import io

import numpy as np

from auctions.formats.maps.lines import Box, Lines, clip_line


def test_lines_come_back_as_they_were_saved():
    random = np.random.default_rng(1)
    lines = [random.integers(-900_000, 900_000, (n, 2)) * [0.0002, 0.0001] for n in (2, 50, 3)]
    Lines.save(file := io.BytesIO(), lines, 0.0001)
    file.seek(0)
    for found, saved in zip(Lines.load(file).near(Box(-180, -90, 180, 90)), lines, strict=True):
        np.testing.assert_allclose(found, saved, atol=1e-9)


def test_a_line_is_cut_where_it_leaves_the_box_and_kept_where_it_only_crosses():
    line = np.array([[-5, 1], [-3, 1], [5, 1], [9, 1], [9, 9], [1, 9], [1, 1]])
    parts = clip_line(line, Box(0, 0, 2, 2))
    assert [part.tolist() for part in parts] == [[[-3, 1], [5, 1]], [[1, 9], [1, 1]]]
