"""`holey verify`: check certificates, and say which claims have no certificate."""

import argparse
from typing import TYPE_CHECKING, NamedTuple

from holey_dist.cli.paths import add_paths, add_up_to
from holey_dist.cli.values import duration, read_piece
from holey_dist.errors import BadInput, Failure, say
from holey_dist.quantities import workers
from holey_dist.text import noun_for

if TYPE_CHECKING:
    from holey_dist.report.entries import Entry
    from holey_dist.storage.reading import Reading


class _Noun(NamedTuple):
    """A thing that the summary counts."""

    singular: str
    plural: str

    def line(self, number: int, rest: str = "") -> str:
        """A line of the summary, such as `3 tilings`, followed by `rest`. It is empty if the number is 0."""
        return f"{number:7} {noun_for(number, self.singular, self.plural)}{rest}" if number else ""


_NOT_GIVEN = 0  # the default of --workers. It cannot be None, which stands for `all`
_TILING = _Noun("tiling", "tilings")
_REFUTATION = _Noun("refutation", "refutations")
_IMPOSSIBILITY = _Noun("impossibility", "impossibilities")
_BOUND = _Noun("bound or least height", "bounds and least heights")
_COUNT = _Noun("count of tilings", "counts of tilings")
_DEPTH = _Noun("least depth", "least depths")
_SIEVED = _Noun("sieved piece", "sieved pieces")
# For each sort of certificate, the noun of its line in the summary, and the words that follow the noun.
CERTIFICATES = {
    "tiling": (_TILING, ""),
    "period": (_Noun("period", "periods"), " of the plane"),
    "strip": (_TILING, " of a half strip or a strip"),
    "census": (_Noun("table", "tables"), " of the periods of a box's pieces"),
    "figure": (_Noun("tiled figure", "tiled figures"), ""),
    "packing": (_Noun("packing", "packings"), ""),
    "patch": (_REFUTATION, " of a patch (the cells around one copy)"),
    "refutation": (_REFUTATION, " of a corner or a band (the rows along one wall)"),
    "frame": (_REFUTATION, " of a frame (a corner and the rows along its two walls)"),
    "rigid": (_IMPOSSIBILITY, " by rigid corners"),
    "marching": (_IMPOSSIBILITY, " by marching corners"),
    "invariant": (_Noun("invariant", "invariants"), ""),
    "weights": (_IMPOSSIBILITY, " by weights"),
    "theorem": (_IMPOSSIBILITY, " by theorem"),
    "colouring": (_Noun("colouring", "colourings"), ""),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument(
        "--piece",
        dest="pieces",
        action="append",
        default=[],
        metavar="PIECE",
        help="check only this piece; may be given again",
    )
    parser.add_argument(
        "--recheck",
        action="store_true",
        help="prove again, by another method, the bounds and counts that only one method has proved so far. With "
        "--piece, do so even for those that two methods have proved, but only for the piece's main claims: its counts, "
        "the least depth of its proof, the bounds on its sides, and that its rectangle, odd order and square are "
        "minimal. Its other bounds are counted, but not checked",
    )
    parser.add_argument(
        "--only-unconfirmed",
        action="store_true",
        help="with --recheck and --piece: check every bound and count that only one method has proved, and no others",
    )
    add_up_to(parser, "with --recheck: ")
    parser.add_argument(
        "--for", dest="seconds", metavar="TIME", type=duration, help="with --recheck: stop after this; default: 10m"
    )
    parser.add_argument(
        "--workers",
        type=workers,
        default=_NOT_GIVEN,
        metavar="N",
        help="with --recheck: use this many cores, or `all`; default: 1, or all of a cluster",
    )
    parser.add_argument("--address", metavar="RAY", help="with --recheck: use the Ray cluster at HOST:PORT, or `auto`")
    parser.epilog = """The exit code is 1 if a certificate does not hold or is missing, a file is
damaged, or two facts contradict each other.

examples:
  holey verify results
  holey solve 1101 --json | holey verify -
  holey verify results --recheck --piece 1110/1001 --up-to 60
  holey verify results/runs/unknown_pieces --recheck --workers all --for 5m"""


def execute(args: argparse.Namespace) -> int:
    from holey_dist.publishing.sieve_sample import check_samples
    from holey_dist.storage.reader import Reader

    given = {
        "--for": args.seconds,
        "--workers": args.workers != _NOT_GIVEN,
        "--address": args.address is not None,
        "--up-to": args.up_to,
        "--only-unconfirmed": args.only_unconfirmed,
    }
    for option, value in given.items():
        if value and not args.recheck:
            raise BadInput(f"{option} goes with --recheck")
    pieces = tuple(dict.fromkeys(map(read_piece, args.pieces)))
    found = Reader(thorough=True, only=set(pieces) or None, without=args.without).read(args.paths).require(pieces)
    outcome = []
    if not found.problems:
        check_samples(found)
    if args.recheck and not found.problems:
        from holey_dist.publishing.recheck import recheck
        from holey_dist.publishing.recheck_plan import RECHECK_SECONDS, Recheck

        default_cores = None if given["--address"] else 1  # None means all
        cores = args.workers if given["--workers"] else default_cores
        seconds = args.seconds or RECHECK_SECONDS
        outcome = recheck(found, Recheck(pieces, args.only_unconfirmed, args.up_to, seconds, cores, args.address), say)
    if found.basis:
        print("\n".join(_summary(found, by_piece=bool(pieces))), flush=True)
    if not found.problems:
        certified = found.sampled or any(basis != "search" for basis in found.checked)
        print("Every certificate holds." if certified else "There is no certificate to check.")
    for line in outcome:  # these come last, so that an unfinished recheck does not end with words of success
        print(line, flush=True)
    for problem in found.problems:
        say(str(problem))
    if found.problems:
        raise Failure(f"NOT VERIFIED: {len(found.problems)} {noun_for(len(found.problems), 'problem')}")
    return 0


def _summary(found: "Reading", by_piece: bool) -> list[str]:
    from holey_dist.bounds.findings import census
    from holey_dist.report.entries import about_rectangles, entries_of, tally
    from holey_dist.report.totals import sieved_in

    knowledge_of = found.knowledge_of
    rows = entries_of(found)
    uncertified_pieces = [str(row.piece) for row in rows if row.unproved]

    bounds = [fact for fact in found.searched_bounds if not (fact.refutes or knowledge_of[fact.piece].refutation)]
    rechecked_bounds = sum(fact in found.rechecked for fact in bounds)
    other_bounds = [fact for fact in bounds if fact not in found.rechecked]
    confirmed_bounds = sum(knowledge_of[fact.piece].confirmed(fact) for fact in other_bounds)

    rechecked_counts = sum(fact.counted for fact in found.rechecked)
    other_counts = [fact for fact in found.basis if fact.counted and fact not in found.rechecked]
    confirmed_counts = sum(knowledge_of[fact.piece].confirmed(fact) for fact in other_counts)

    pieces_with_least_depth = {row.piece for row in rows if (row.knowledge.least_depth or 0) > 1}
    of_a_proof = " at which a proof of impossibility works"
    engine_agrees = " that another engine agrees with"
    method_agrees = " that another method agrees with"
    if found.problems:  # a problem may be a contradiction, which can refute a fact together with its second opinion
        engine_agrees = method_agrees = " whose second opinions do not count until the problems are mended"
    one_method = " from one method alone (see --recheck)"
    periods = census.tally(knowledge_of.values())
    of_tabled = f"of the {periods.by_copies.total():,} pieces in tables of periods"
    statuses = tally(about_rectangles(rows)) | {"sieved": sieved_in(rows)}
    sieves = [row.sieve for row in rows if row.sieve]
    sections = {
        "Pieces": [_Noun(status, status).line(number) for status, number in statuses.items()],
        "Not counted": [
            _Noun(f"part of {sieve.subject}, which is", f"parts of {sieve.subject}, which are").line(
                len(sieve.missing), " not sieved"
            )
            for sieve in sieves
        ],
        "Checked by certificate": [
            *(noun.line(found.checked[basis], rest) for basis, (noun, rest) in CERTIFICATES.items()),
            _SIEVED.line(found.sampled, ", as a sample"),
        ],
        "Checked on this machine": [
            _BOUND.line(rechecked_bounds, engine_agrees),
            _DEPTH.line(len(found.rechecked_depths), of_a_proof),
            _COUNT.line(rechecked_counts, method_agrees),
        ],
        "Not shown": [_Noun(f"{of_tabled} is", f"{of_tabled} are").line(len(periods.resisting), " not shown to tile")],
        "Not checked, because they rest on a search": [
            _Noun("open piece", "open pieces").line(
                len(uncertified_pieces), f' that a search says "no" to: {" ".join(uncertified_pieces)}'
            ),
            _Noun("claim", "claims").line(len(found.called_minimal), ' of "minimal" in JSON answers'),
            _BOUND.line(confirmed_bounds, engine_agrees),
            _BOUND.line(len(other_bounds) - confirmed_bounds, " from one engine alone (see --recheck)"),
            _DEPTH.line(len(pieces_with_least_depth - found.rechecked_depths), of_a_proof),
            _Noun("answer", "answers").line(
                len(found.searched_nos), ' of "no" about a strip, a period, a scale, a figure or a pair'
            ),
            _COUNT.line(confirmed_counts, method_agrees),
            _COUNT.line(len(other_counts) - confirmed_counts, one_method),
            _SIEVED.line(sum(sieve.confirmed for sieve in sieves), method_agrees),
            _SIEVED.line(sum(sieve.refuted - sieve.confirmed for sieve in sieves), one_method),
        ],
        "Set aside": [_Noun("fact", "facts").line(len(found.set_aside))],
        "Skipped, because they hold no facts": [
            _Noun("file", "files").line(len(found.skipped), f": {' '.join(found.skipped)}")
        ],
    }
    lines = [f"{row.piece}: {_claims(row)}" for row in rows if by_piece and not found.problems]
    for heading, section in sections.items():
        if shown := [line for line in section if line]:
            lines += [f"{heading}:", *shown]
    return lines


def _claims(row: "Entry") -> str:
    """What the results claim of one piece, and how much of that two methods have proved."""
    knowledge = row.knowledge
    if knowledge.refutation:
        return f"impossible, by {knowledge.proof}"
    parts = []
    if row.size:
        parts.append("tiles {}x{}".format(*row.size))
    if knowledge.minimal:
        parts.append("that is minimal, " + ("and confirmed" if knowledge.minimal_confirmed else "by one method only"))
    else:
        confirmed = f"min side > {knowledge.min_side_confirmed}, max side > {knowledge.max_side_confirmed}"
        parts += [knowledge.sides, f"confirmed: {confirmed}"]
    return "; ".join(parts)
