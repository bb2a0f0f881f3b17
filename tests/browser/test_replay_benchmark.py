import subprocess
import sys

import pytest

pytestmark = pytest.mark.long


def test_the_benchmark_plays_every_view(browser):
    """Playwright cannot start twice in one process. The fixture is here to skip where there is no browser."""
    command = [sys.executable, "-m", "django", "bench_replay", "--size", "tiny", "--seconds", "1"]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    rows = {line.split("  ")[0].strip(): line.split() for line in printed.splitlines()}
    for view in ("As cleared", "With refused routes", "Without one operator's bids"):
        aircraft_drawn, frames_a_second = rows[view][-4:-2]
        assert int(aircraft_drawn) > 0
        assert int(frames_a_second) > 0
