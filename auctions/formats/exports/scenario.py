"""The flights as a scenario for the BlueSky air traffic simulator, in the commands of the paper's authors."""

import cmath
import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import cycle, pairwise

from auctions.formats.exports.flights import Numbers, flights
from auctions.formats.text import printable
from auctions.mechanism.case import Allocation, Case, Sector, Vertiport
from auctions.mechanism.case.geometry import bearing, distance_km

# The authors fly a placeholder airliner, which cannot go as slowly or as low as an air taxi.
AIRCRAFT_TYPE = "EC35"
ALTITUDE_FEET = 1500
COLOURS = ("blue", "red", "green", "yellow", "pink", "orange", "cyan", "magenta", "white")
KM_PER_NAUTICAL_MILE = 1.852

Place = Vertiport | Sector


def bluesky(case: Case, allocation: Allocation, numbers: Numbers | None = None) -> str:
    """Without a clock, one unit of the case file's time is a minute, as it is for the authors."""
    labels = _Labels()
    # With its usual threshold, BlueSky reads a speed of under four knots as a Mach number.
    setup = ["TRAILS OFF", "CDMETHOD STATEBASED", "CASMACHTHR 0", "DTMULT 30"]
    if ports := list(case.vertiports.values()):
        latitude = sum(port.latitude for port in ports) / len(ports)
        east = sum(cmath.rect(1, math.radians(port.longitude)) for port in ports)  # 179 and -179 make 180
        longitude = math.degrees(cmath.phase(east))
        setup += [f"PAN {latitude:.6f},{longitude:.6f}", "ZOOM 1"]
    for port, colour in zip(ports, cycle(COLOURS)):
        label = labels.new(port.id, "vertiport")
        setup += [f"CIRCLE {label},{_position(port)},1", f"COLOR {label} {colour}"]
    timed = [(0, command) for command in setup]
    left_out = 0
    flown = flights(case, allocation, numbers)
    timeline = case.timeline
    slot_seconds = 60 * (timeline.clock.slot_minutes if timeline.clock else timeline.step)
    # The scenario starts early enough for those that were already in the air to take off.
    earliest = min((flight.starts for flight in flown), default=0)
    first_slot = max(0, -earliest * slot_seconds, 0 if timeline.clock else 60 * timeline.start)
    for flight in flown:
        if len(track := flight.track(case)) < 2:
            left_out += 1
        else:
            starts = first_slot + flight.starts * slot_seconds
            # A flight may land in the slot in which it leaves.
            ends = max(first_slot + flight.leg.arrives * slot_seconds, starts + slot_seconds // 2)
            name, noun = (
                (flight.reference, "flight")
                if flight.reference
                else (flight.aircraft.id, "a leg of aircraft")
            )
            label = labels.new(name, noun)
            timed += [(starts, command) for command in _commands(label, track, starts, ends)]
    lines = [
        f"# Written by Vertiport Exchange. The first slot starts at {_stamp(first_slot)}.",
        *labels.legend,
    ]
    if left_out:
        lines.append(f"# Legs left out because fewer than two of their places are on the map: {left_out}.")
    lines += [f"{_stamp(second)}>{command}" for second, command in sorted(timed, key=lambda entry: entry[0])]
    return "\n".join(lines) + "\n"


class _Labels:
    """BlueSky has no quoting for names and ignores their case, so each gets a plain label of its own."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: dict[str, int] = {}
        self.legend: list[str] = []

    def new(self, name: str, noun: str) -> str:
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().upper()
        stem = "_".join(re.findall("[A-Z0-9]+", letters))[:24]
        # A bare word could be one of BlueSky's own, as in DEL ALL; a bare number would be a coordinate.
        if not re.match(r"[A-Z].*\d", stem):
            stem = f"X_{stem}"
        label = stem
        while label in self._taken:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            label = f"{stem}_{self._repeats[stem]}"
        self._taken.add(label)
        if label != name:
            self.legend.append(
                f"# {label} is {noun} {printable(name).encode('ascii', 'backslashreplace').decode()}."
            )
        return label


def _commands(label: str, track: list[Place], starts: int, ends: int) -> Iterator[str]:
    miles = sum(distance_km(a, b) for a, b in pairwise(track)) / KM_PER_NAUTICAL_MILE
    knots = miles * 3600 / (ends - starts)
    heading = bearing(track[0], track[1])
    yield f"CRE {label} {AIRCRAFT_TYPE} {_position(track[0])} {heading:.1f} {ALTITUDE_FEET} {knots:.0f}"
    if len(track) > 2:
        yield f"ADDWPT {label} FLYOVER"  # or it cuts the corner, and skips a waypoint at which it turns back
    yield f"DEST {label} {_position(track[-1])}"
    for place in track[1:-1]:
        yield f"ADDWPT {label} {_position(place)}"
    yield f"SCHEDULE {_stamp(ends)}, DEL {label}"


def _position(place: Place) -> str:
    return f"{place.latitude:.6f},{place.longitude:.6f}"


def _stamp(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.00"
