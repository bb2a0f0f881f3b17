"""What the file readers cost at the usual size and at ten times that, and what refusing a file costs."""

import datetime
import io
import time
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from auctions.formats import case_file, json_text, tables
from auctions.formats.errors import FormatError
from auctions.formats.record import Record, digest, read_record, write_record
from auctions.formats.tables.workbook import MAX_ELEMENTS, MAX_UNPACKED_BYTES
from auctions.mechanism.case import Case
from auctions.mechanism.case.result import Status
from auctions.mechanism.case.synthetic import make_case
from auctions.mechanism.checker import settle_free
from auctions.mechanism.feasibility.validity import MAX_AIRCRAFT

GROWTH = 10
USUAL_ROWS = tables.MAX_ROWS // GROWTH

_COLUMNS = [
    tables.Column("Aircraft", "text"),
    tables.Column("To", "text"),
    tables.Column("Departs", "time"),
    tables.Column("Arrives", "time"),
    tables.Column("Bid", "decimal"),
]
_HEADER = [column.name for column in _COLUMNS]
_read_table = partial(tables.read_table, columns=_COLUMNS, zone=datetime.UTC)

Task = Callable[[], object]


@dataclass(frozen=True, slots=True)
class Cost:
    seconds: float
    """Processor time, the least of the runs."""
    megabytes: float
    """The peak of Python's allocations, beside the input itself."""


def measure(task: Task, runs: int) -> Cost:
    times = []
    for _ in range(runs):
        began = time.process_time()
        task()
        times.append(time.process_time() - began)
    # Tracing slows the task severalfold, so memory has a run of its own.
    tracemalloc.start()
    try:
        task()
        return Cost(min(times), tracemalloc.get_traced_memory()[1] / 2**20)
    finally:
        tracemalloc.stop()


def scaling(size: str, runs: int) -> Iterator[tuple[str, Cost, Cost]]:
    """Each task's cost for a generated round of this size, and for ten times its aircraft or rows."""
    case = make_case(size, seed=1)
    usual, large = _tasks(case, 1), _tasks(case, GROWTH)
    for name in usual:
        yield name, measure(usual[name], runs), measure(large[name], runs)


def _tasks(usual: Case, times: int) -> dict[str, Task]:
    copies = (replace(one, id=f"{one.id}-{n}") for n in range(times) for one in usual.aircraft.values())
    case = replace(usual, aircraft={aircraft.id: aircraft for aircraft in copies})
    # Overfull vertiports would add warnings, which a usual record does not have.
    result = replace(settle_free(case, {}, Status.UNPROVEN), warnings=())
    record = Record(1, case, result, (), (), "", imported=True)
    rows = [
        [aircraft.id, leg.destination, _clock(leg.departs or 0), _clock(leg.arrives), route.bid]
        for aircraft in case.aircraft.values()
        for route in aircraft.routes
        for leg in route.legs
    ][: USUAL_ROWS * times]
    return {
        "write a case": partial(case_file.write_case, case),
        "read a case": partial(case_file.read_case, case_file.write_case(case).encode()),
        "digest a record": partial(digest, record),
        "read a record": partial(read_record, write_record(record).encode()),
        "read CSV": partial(_read_table, tables.write_csv(_HEADER, rows)),
        "read Excel": partial(_read_table, tables.write_xlsx({"Menus": (_HEADER, rows)})),
    }


def _clock(slot: int) -> datetime.time:
    return datetime.time(*divmod(5 * slot, 60))


def refusals(runs: int) -> Iterator[tuple[str, Cost]]:
    """The cost of refusing input past each kind of limit."""
    for name, reader, data in _oversized():
        yield name, measure(partial(_refuse, name, reader, data), runs)


def _refuse(name: str, reader: Callable[[bytes], object], data: bytes) -> None:
    try:
        reader(data)
    except FormatError as error:
        if "limit" in str(error):
            return
    raise RuntimeError(f"No limit refused this input: {name}.")


def _oversized() -> Iterator[tuple[str, Callable[[bytes], object], bytes]]:
    read_case = case_file.read_case
    yield "a case of over 50 MB", read_case, bytes(case_file.MAX_BYTES + 1)
    yield "a case nested a million deep", read_case, b"[" * 10**6
    yield "a case of 15 million empty lists", read_case, b"[" + b"[]," * (3 * json_text.MAX_VALUES)
    timing = {"start_time": 1, "end_time": 2, "time_step": 1}
    flights = {f"N{n}": {"origin_vertiport_id": None} for n in range(MAX_AIRCRAFT + 1)}
    crowded = {"timing_info": timing, "vertiports": {}, "flights": flights}
    yield "a case of 50,001 aircraft", read_case, json_text.dumps(crowded).encode()
    header = tables.write_csv(_HEADER, [])
    yield "a CSV file of 900,000 rows", _read_table, header + b"N1,P,1,2,3\n" * 900_000
    yield "a workbook that unpacks to 200 MB", _read_table, _zipped(b" " * (4 * MAX_UNPACKED_BYTES))
    yield "a workbook of 6 million cells", _read_table, _zipped(b"<c/>" * (4 * MAX_ELEMENTS))


def _zipped(sheet: bytes) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", sheet)
    return output.getvalue()
