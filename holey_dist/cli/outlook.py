"""The parts of `holey status` that are for planning: what has been tried on a piece, and what more time would buy."""

import textwrap
from collections.abc import Mapping, Sequence

from holey_dist.bounds.effort import Effort
from holey_dist.bounds.forecast import LEAST_SECONDS, Forecast, Reach, width_costs
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.campaign.run.progress import bounds, clock, counted
from holey_dist.cli.legend import NOTE_WIDTH
from holey_dist.columns import columns
from holey_dist.pieces.piece import Piece
from holey_dist.quantities import in_time
from holey_dist.questions.aims import AIMS, CONFIRM
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.walls import BAND, CORNER, FRAME

HORIZONS = {"an hour": 3600, "a day": 86400, "a week": 7 * 86400}


def one_line_each(pieces: Sequence[Knowledge], efforts: Mapping[Piece, Effort], cores: int) -> str:
    """A table of pieces that have work left, with their bounds and forecasts."""
    rows = [("piece", "so far", "core time", "least gap", "next width", *(f"in {name}" for name in HORIZONS))]
    all_reaches: list[Reach] = []
    for knowledge in pieces:
        effort = efforts.get(knowledge.piece, Effort())
        forecast_cells = [""] * (1 + len(HORIZONS))
        if forecast := Forecast.of(knowledge, effort.widths):
            reaches = [forecast.reach(seconds, cores) for seconds in HORIZONS.values()]
            all_reaches += reaches
            next_width = f"{forecast.next_width}: {in_time(forecast.seconds(forecast.next_width))}"
            forecast_cells = [next_width, *map(_with_range, reaches)]
        time = clock(effort.seconds) if effort.aims else ""
        least_gap = str(min(effort.gaps.values(), default=""))
        rows.append((knowledge.piece.name, _so_far(knowledge), time, least_gap, *forecast_cells))
    columns_with_data = [column for column in zip(*rows, strict=True) if any(column[1:])]
    table = columns(list(zip(*columns_with_data, strict=True)))
    return f"{table}\n{_caution(all_reaches, cores)}" if all_reaches else table


def all_that_was_tried(knowledge: Knowledge, effort: Effort, cores: int) -> str:
    """What `holey status --piece` prints about a piece. A part is left out if there is nothing to say in it."""
    parts = [
        f"{knowledge.piece}: {_so_far(knowledge)}",
        _time_by_aim(effort),
        _attempts_to_refute(knowledge, effort),
        _gaps(effort),
        _costs_of_widths(knowledge, effort),
        _forecast(knowledge, effort, cores),
    ]
    return "\n\n".join(filter(None, parts))


def _so_far(knowledge: Knowledge) -> str:
    if knowledge.best and not knowledge.minimal:
        return f"{bounds(knowledge)}, least area at least {knowledge.area_at_least:,}"
    return bounds(knowledge)


def _time_by_aim(effort: Effort) -> str:
    rows = [("aim", "core time", "since its last progress")]
    for aim in AIMS:
        if time := effort.aims.get(aim):
            rows.append((aim, clock(time.seconds), "" if aim == CONFIRM else clock(time.since_progress)))
    return columns(rows) if effort.aims else ""


def _attempts_to_refute(knowledge: Knowledge, effort: Effort) -> str:
    if knowledge.status != "unknown":
        return ""
    lines = []
    for kind in (CORNER, BAND, FRAME):
        depths = [fact.question.size[0] for fact in knowledge.facts if fact.question.kind is kind and fact.answer]
        deepest = max(depths, default="none on record")
        lines.append(f"The deepest {kind.name} that copies are known to cover: {deepest}")
    provers = ", ".join(f"{prover} (release {release})" for prover, release in sorted(effort.gave_up.items()))
    return "\n".join([*lines, f"Provers that gave up: {provers or 'none on record'}"])


def _gaps(effort: Effort) -> str:
    nearest_first = sorted(effort.gaps.items(), key=lambda item: item[1])
    rows = [("board of a beam", "least gap"), *((board.brief, str(gap)) for board, gap in nearest_first)]
    return columns(rows, right_aligned=(1,)) if effort.gaps else ""


def _costs_of_widths(knowledge: Knowledge, effort: Effort) -> str:
    """A table of the widths that have had at least `LEAST_SECONDS`, with the question that excluded each."""
    costs = {
        width: (fact.seconds, f"{fact.question.brief} ({fact.engine})")
        for width, fact in width_costs(knowledge).items()
    }
    for width, seconds_so_far in effort.widths.items():
        if not knowledge.width_excluded(width):
            costs[width] = (seconds_so_far, "still open")
    rows = [
        (str(width), f"{seconds:,.2f}", words)
        for width, (seconds, words) in sorted(costs.items())
        if seconds >= LEAST_SECONDS
    ]
    return columns([("width", "seconds", "excluded by"), *rows], right_aligned=(0, 1)) if rows else ""


def _forecast(knowledge: Knowledge, effort: Effort, cores: int) -> str:
    if knowledge.status != "unknown":
        return ""
    if not (forecast := Forecast.of(knowledge, effort.widths)):
        return "Too few of its widths have been timed for a forecast."
    cost = in_time(forecast.seconds(forecast.next_width))
    reaches = [forecast.reach(seconds, cores) for seconds in HORIZONS.values()]
    rows = [("after", "min side above"), *zip(HORIZONS, map(_with_range, reaches), strict=True)]
    next_width = f"Width {forecast.next_width} may take about {cost} of one core, counted from its start."
    return "\n".join([next_width, columns(rows), _caution(reaches, cores)])


def _with_range(reach: Reach) -> str:
    return str(reach.likely) if reach.low == reach.high else f"{reach.likely} ({reach.low} to {reach.high})"


def _caution(reaches: Sequence[Reach], cores: int) -> str:
    note = (
        f"A forecast is the bound on the shorter side that `--aim bound` may reach with {counted(cores, 'core')} on "
        "that piece alone. Its range is in brackets. It extrapolates the costs of the last widths, and assumes that "
        "memory does not run out."
    )
    if any(reach.high == MAX_SIDE for reach in reaches):
        note += f" A forecast stops at {MAX_SIDE}, which is the longest side that the planner asks about."
    return textwrap.fill(note, NOTE_WIDTH)
