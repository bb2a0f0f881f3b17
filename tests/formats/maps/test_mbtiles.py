import gzip

import pytest

from auctions.formats.errors import FormatError
from auctions.formats.maps import open_tiles
from tests.maps import picture, tile_file

RED, JPEG = picture(255, 0, 0), b"\xff\xd8\xff\xe0 and so on"


def test_rows_are_counted_from_the_north_and_only_pictures_are_given(tmp_path):
    stored = {(2, 1, 3): RED, (5, 0, 0): JPEG, (5, 1, 31): b"<script>"}
    credit = '<a href="https://example.org">&copy; Ville\n de Paris</a>'
    tiles = open_tiles(tile_file(tmp_path / "a city?#.mbtiles", stored, attribution=credit))
    assert (tiles.min_zoom, tiles.max_zoom, tiles.credit) == (2, 5, "© Ville de Paris")
    assert tiles.tile(2, 1, 0) == (RED, "image/png")
    assert tiles.tile(5, 0, 31) == (JPEG, "image/jpeg")
    for absent in ((2, 1, 3), (5, 1, 0), (2, 10**30, 0), (10**30, 0, 0)):
        assert tiles.tile(*absent) is None


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "cannot be opened: No such file"),
        (lambda path: path.mkdir(), "cannot be read as MBTiles"),
        (lambda path: path.write_text("PMTiles and more"), "cannot be read as MBTiles"),
        (lambda path: tile_file(path, {}), "holds no tiles"),
        (lambda path: tile_file(path, {(0, 0, 0): gzip.compress(b"roads")}), "render vector tiles"),
    ],
)
def test_a_file_of_no_use_says_why(tmp_path, make, cause):
    make(path := tmp_path / "city.mbtiles")
    with pytest.raises(FormatError, match=f"city.mbtiles: .*{cause}"):
        open_tiles(path)


def test_a_file_that_is_replaced_is_read_anew(tmp_path):
    path = tile_file(tmp_path / "city.mbtiles", {(1, 0, 0): RED})
    assert open_tiles(path).max_zoom == 1
    tile_file(tmp_path / "new", {(9, 0, 0): RED + bytes(9000)}).replace(path)
    assert open_tiles(path).max_zoom == 9
