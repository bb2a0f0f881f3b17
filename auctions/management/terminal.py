"""What the commands that work on files share: reading one, printing tables and showing progress."""

import math
import shutil
import sys
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any, TypeVar

from django.core.management.base import CommandError, OutputWrapper
from rich import box
from rich.console import Console, RenderableType
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from auctions.formats.errors import FormatError
from auctions.formats.text import printable

Content = TypeVar("Content")


def read_file(name: str, reader: Callable[[bytes], Content], most: int) -> Content:
    """Read a file, or standard input for "-". One byte past the limit is enough to refuse it."""
    try:
        if name == "-":
            return reader(sys.stdin.buffer.read(most + 1))
        with Path(name).open("rb") as file:
            return reader(file.read(most + 1))
    except OSError as error:
        raise CommandError(f"{printable(name)} cannot be read: {error.strerror}.") from None
    except FormatError as error:
        problems = "".join(f"\n  {printable(str(problem))}" for problem in error.problems)
        raise CommandError(f"{printable(name)} was refused:{problems}") from None


def add_solver_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--engine", choices=["tuned", "reference"], help="default: the VERTIPORT_ENGINE setting"
    )
    parser.add_argument("--time-limit", type=seconds, metavar="S", help="seconds for all the solves together")


def seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"must be a number of seconds above 0, not {printable(text)}")


def share(text: str) -> Decimal:
    with suppress(InvalidOperation):
        if 0 <= (given := Decimal(text)) <= 1:
            return given
    raise ArgumentTypeError(f"must be a share from 0 to 1, as 0.02 for 2%, not {printable(text)}")


def text(content: str, style: str = "") -> Text:
    """Users' names stay text: neither markup nor a control character in them has any effect."""
    return Text(printable(content), style=style)


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    """Columns that are empty in every row are left out."""
    body = list(rows)
    used = [n for n in range(len(header)) if not body or any(row[n] is not None for row in body)]
    drawn = Table(
        title=text(title, "bold"),
        title_justify="left",
        box=box.SIMPLE_HEAD,
        show_edge=False,
        padding=(0, 1, 0, 0),
    )
    for n in used:
        numeric = any(isinstance(row[n], int | Decimal) for row in body)
        drawn.add_column(text(header[n]), justify="right" if numeric else "left", overflow="fold")
    for row in body:
        drawn.add_row(*(text("" if row[n] is None else str(row[n])) for n in used))
    return drawn


def show(out: OutputWrapper, *parts: RenderableType) -> None:
    terminal = out.isatty()
    console = Console(force_terminal=terminal, width=shutil.get_terminal_size().columns if terminal else 1000)
    with console.capture() as captured:
        for part in parts:
            console.print(part)
    encoding = getattr(out, "encoding", None) or "utf-8"
    for line in captured.get().splitlines():
        out.write(line.rstrip().encode(encoding, "backslashreplace").decode(encoding))
    out.flush()


@contextmanager
def solving(err: OutputWrapper) -> Iterator[Callable[[int, int], None]]:
    """A progress bar for the solves, drawn only if standard error is a terminal."""
    if not err.isatty():
        yield lambda done, total: None
        return
    columns = ("Solving", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
