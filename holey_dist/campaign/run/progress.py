"""Live progress on standard error: a table that redraws on a terminal, and plain lines anywhere else.

A small job has a line for each piece. A large job, and a sieve, have a bar with totals and a forecast instead, and
only notable pieces get a line.
"""

import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from holey_dist.bounds.forecast import forecast, time_on_widths
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.loop.observer import Observer
from holey_dist.campaign.run.totals import Done, Pace, Totals, statuses_in_words
from holey_dist.engines.table import engine_of
from holey_dist.errors import BadInput
from holey_dist.pieces.large_class import LargeClass
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import in_time
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Cause, Inquiry, Stop
from holey_dist.storage.frontier import Frontier
from holey_dist.storage.open_work import WorkStore

if TYPE_CHECKING:
    from rich.console import Group
    from rich.live import Live
    from rich.table import Table


REDRAW_SECONDS = 0.5
# The time between two lines of totals when there is no terminal. The lines for each piece come less and less often, so
# that the log of a run of days stays short.
PLAIN_SECONDS = 8.0
_PLAIN_ROWS = 12
_BAR_WIDTH = 30
NOTABLE_SECONDS = 5.0  # in a large job, a piece gets a line once it has been searched for this long


class Progress(Observer):
    """Shows a run's progress. Errors in writing are ignored, since a closed terminal must not stop the search."""

    def __init__(self, began: float | None = None) -> None:
        self._began = time.monotonic() if began is None else began
        self._due = 0.0  # when `show` is next to print
        self._rows_due = 0.0  # when the lines for each piece are next due, if there is no terminal
        self._last_waiting = self._began  # when `waiting` last printed
        # For each piece, its latest inquiry and whether that is a second opinion. The most recent piece comes last.
        self._in_hand: dict[Piece, tuple[Inquiry, bool]] = {}
        # For each piece, the tasks that have been sent and have not come back, oldest first. Each is stored as its
        # inquiry, and whether that is a second opinion.
        self._tasks_out: defaultdict[Piece, list[tuple[Inquiry, bool]]] = defaultdict(list)
        self._rates: dict[Piece, float] = {}
        self._announced: dict[Piece, int] = {}  # the area of each piece's last announced tiling, or 0 if impossible
        self._live: Live | None = None
        self._totals: Totals | None = None  # the totals of the present stage of the run, if that stage is large
        self._pace = Pace()
        self._seconds: defaultdict[Piece, float] = defaultdict(float)  # each piece's time in this run
        self._greatest_order = 0  # the most copies in any tiling that was announced

    def __enter__(self) -> "Progress":
        if sys.stderr is not None and sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            console = Console(stderr=True, markup=False, highlight=False, emoji=False)
            if console.is_interactive:
                self._live = Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False)
        return self

    def __exit__(self, *_error: object) -> None:
        if self._live:
            with suppress(OSError):
                self._live.stop()

    def follow(self, totals: Totals | None) -> None:
        """Show these totals from now on, or with None a line for each piece."""
        self._totals = totals
        self._pace = Pace()

    def say(self, message: str) -> None:
        self._print(f"holey: {message}")

    def waiting(self, task: str) -> None:
        """Now and then, print what the run is waiting for before its search begins."""
        if time.monotonic() >= self._last_waiting + PLAIN_SECONDS:
            self._last_waiting = time.monotonic()
            self._print(f"{self._clock()}  {task}")

    def sent(self, frontier: Frontier, opinion: bool) -> None:
        inquiry = frontier.inquiry
        self._in_hand.pop(inquiry.piece, None)
        self._in_hand[inquiry.piece] = inquiry, opinion
        self._tasks_out[inquiry.piece].append((inquiry, opinion))

    def returned(self, inquiry: Inquiry, work: int, seconds: float) -> None:
        self._seconds[inquiry.piece] += seconds
        tasks_out = self._tasks_out[inquiry.piece]
        if oldest := next((task for task in tasks_out if task[0] == inquiry), None):
            tasks_out.remove(oldest)
        if work and seconds:
            self._rates[inquiry.piece] = work / seconds

    def knows(self, knowledge_of: Iterable[Knowledge]) -> None:
        """Record what was settled before this run, so that it is not announced again."""
        self._announced |= {one.piece: _area(one) for one in knowledge_of if one.status != "unknown"}

    def set_aside(self, inquiry: Inquiry, stop: Stop) -> None:
        if stop.cause is Cause.MEMORY:
            self.say(f"{inquiry.piece}, {in_hand(inquiry, None)}, stays open: {stop.reason}")

    def recorded(self, facts: list[Fact], knowledge_of: Mapping[Piece, Knowledge]) -> None:
        pieces = dict.fromkeys(fact.piece for fact in facts)
        if self._totals:
            self._totals.changed(pieces)
        for piece in pieces:
            self._announce(knowledge_of[piece])

    def _announce(self, knowledge: Knowledge) -> None:
        """Print a line if the piece is newly settled or has a smaller rectangle.

        In a large job the piece must also be notable: it was hard, or its tiling has more copies than any so far.
        """
        piece = knowledge.piece
        if knowledge.status == "unknown" or self._announced.get(piece) == _area(knowledge):
            return
        self._announced[piece] = _area(knowledge)
        order = len(knowledge.best.copies or ()) if knowledge.best else 0
        if not self._totals or self._is_hard(piece) or order > self._greatest_order:
            self._greatest_order = max(order, self._greatest_order)
            self._print(f"{self._clock()}  {piece}: {bounds(knowledge)}")

    def _is_hard(self, piece: Piece) -> bool:
        return self._seconds.get(piece, 0.0) >= NOTABLE_SECONDS and not isinstance(piece, LargeClass)

    def show(self, store: WorkStore, knowledge_of: Mapping[Piece, Knowledge], workers: int) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + (REDRAW_SECONDS if self._live else PLAIN_SECONDS)
        head = f"{self._clock()}  {counted(workers, 'worker')}, {counted(len(store.facts), 'fact')}; "
        done = self._totals.done() if self._totals else None
        head += done.words if done else statuses_in_words(knowledge_of.values())
        outlook = _outlook(done.share, self._pace.seconds_left(now, done.share)) if done else ""
        if not self._live and now < self._rows_due:
            if not done:
                self._print(head)
            return
        self._rows_due = now + min((now - self._began) / 20, 600)
        rows = [self._row(store, knowledge_of[piece]) for piece in self._listed(store, knowledge_of)]
        if not self._live:
            self._print("\n".join(["; ".join(filter(None, (head, outlook))), *map(_plain_row, rows)]))
            return
        with suppress(OSError):
            self._live.start()
            self._live.update(_live_view(head, done, outlook, rows), refresh=True)

    def _listed(self, store: WorkStore, knowledge_of: Mapping[Piece, Knowledge]) -> list[Piece]:
        """The pieces that get a row. If there is no room for all, they are those that were searched last."""
        room = max(self._live.console.height - 4, 2) if self._live else _PLAIN_ROWS
        if self._totals:
            hard = [piece for piece in self._in_hand if self._is_hard(piece) and store.inquiries.get(piece)]
            rows = room - 1  # the bar takes a line
            shown = set(hard[-rows:])
        else:
            shown = set(knowledge_of if len(knowledge_of) <= room else list(self._in_hand)[-room:])
        return [piece for piece in knowledge_of if piece in shown]

    def _row(self, store: WorkStore, knowledge: Knowledge) -> tuple[str, ...]:
        piece = knowledge.piece
        inquiries = store.inquiries.get(piece, ())
        # The task that was sent last may still be waiting in a worker's queue, so the row shows the oldest one.
        running = (task for task in self._tasks_out[piece] if task[0] in store.frontiers)
        latest = self._in_hand.get(piece, (None, False))
        inquiry, opinion = next(running, latest)
        if inquiry is None or not (inquiries or knowledge.status == "unknown"):
            return piece.name, bounds(knowledge), "", "", "", ""
        left = sum(store.frontiers[one].open for one in inquiries)
        rate = f"{rounded(self._rates[piece])} steps/s" if piece in self._rates else ""
        frontier = store.frontiers.get(inquiry)
        doing = in_hand(inquiry, frontier.progress if frontier else None, opinion)
        had = time_on_widths((one.question, store.frontiers[one].seconds) for one in inquiries)
        return piece.name, bounds(knowledge), doing, f"{left:,}", rate, forecast(knowledge, had)

    def _clock(self) -> str:
        return clock(time.monotonic() - self._began)

    def _print(self, text: str) -> None:
        with suppress(OSError):
            if self._live:
                self._live.console.print(text, soft_wrap=True)
            elif sys.stderr is not None:
                print(text, file=sys.stderr, flush=True)


def _outlook(share: float, seconds_left: float | None) -> str:
    percent = f"{int(100 * share)}%"  # rounded down, so that it is 100% only at the end
    return percent if seconds_left is None else f"{percent}, about {in_time(max(seconds_left, 1))} left at this rate"


def _plain_row(row: Sequence[str]) -> str:
    piece, known, doing, left, rate, outlook = row
    work = f"{doing}, subproblems open: {left}" if doing else ""
    return "; ".join(filter(None, (f"  {piece}: {known}", work, rate, outlook)))


def _live_view(head: str, done: Done | None, outlook: str, rows: Sequence[Sequence[str]]) -> "Group":
    from rich.console import Group, RenderableType
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    lines: list[RenderableType] = [Text(head, no_wrap=True, overflow="ellipsis")]
    if done:
        bar = Table.grid(padding=(0, 1))
        bar.add_row(ProgressBar(1, done.share, _BAR_WIDTH), Text(outlook, no_wrap=True, overflow="ellipsis"))
        lines.append(bar)
    if rows or not done:
        lines.append(_live_table(rows))
    return Group(*lines)


def _live_table(rows: Sequence[Sequence[str]]) -> "Table":
    from rich.table import Column, Table
    from rich.text import Text

    headers = "piece", "so far", "in hand", "open", "rate", "outlook"
    # On a narrow terminal rich shortens the columns that may wrap, so the first three keep their room.
    table = Table(
        *(Column(header, no_wrap=place < 3) for place, header in enumerate(headers)), box=None, pad_edge=False
    )
    for row in rows:
        table.add_row(*(Text(cell, no_wrap=True, overflow="ellipsis") for cell in row))
    return table


def in_hand(inquiry: Inquiry, progress: int | None, opinion: bool = False) -> str:
    """An inquiry and its progress in words, such as `start 88x184 (sweep, row 21)`."""
    words = (inquiry.group, reached(inquiry, progress), "second opinion" if opinion else "")
    return f"{inquiry.question.brief} ({', '.join(filter(None, words))})"


def reached(inquiry: Inquiry, progress: int | None) -> str:
    with suppress(BadInput):  # the engine may be from another package
        return f"{engine_of(inquiry).measure} {progress}" if progress else ""
    return ""


def bounds(knowledge: Knowledge) -> str:
    if knowledge.best and (size := knowledge.best.size):
        return f"solved, {min(size)}x{max(size)}" + (", minimal" if knowledge.minimal else "")
    if knowledge.status == "impossible":
        return f"impossible, by {knowledge.proof}"
    if not knowledge.piece.members or (knowledge.facts and all(one.question.kind.beyond for one in knowledge.facts)):
        return counted(len(knowledge.facts), "fact")
    doubt = f'; a search says "no" to {knowledge.unproved[0].question}' if knowledge.unproved else ""
    return knowledge.sides + doubt


def clock(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def rounded(number: float) -> str:
    """A number in short form, such as 950, 12k or 3.4M."""
    thousands = sum(number >= 999.5 * 1000**power for power in range(3))
    number /= 1000**thousands
    decimals = 0 if number >= 9.95 else 1
    suffix = ("", "k", "M", "G")[thousands]
    return f"{number:.{decimals}f}{suffix}"


def _area(knowledge: Knowledge) -> int:
    """The area of the piece's best rectangle, or 0 if it has none."""
    if not (knowledge.best and knowledge.best.size):
        return 0
    height, width = knowledge.best.size
    return height * width
