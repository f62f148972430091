"""`holey verify`: check certificates, and say what has none."""

import argparse
from typing import TYPE_CHECKING

from holey_dist.cli.paths import add_paths, add_up_to
from holey_dist.cli.values import duration, read_piece
from holey_dist.errors import BadInput, Failure, say
from holey_dist.quantities import workers

if TYPE_CHECKING:
    from holey_dist.report.entries import Entry
    from holey_dist.storage.reading import Reading

_NOT_GIVEN = 0
CERTIFICATES = {
    "tiling": "tilings",
    "period": "periods of the plane",
    "strip": "tilings of a half strip or a strip",
    "census": "tables of the periods of a box's pieces",
    "figure": "tiled figures",
    "packing": "packings",
    "patch": "refutations of a patch",
    "refutation": "refutations of a corner or a band",
    "frame": "refutations of a frame",
    "rigid": "impossibilities by rigid corners",
    "marching": "impossibilities by marching corners",
    "invariant": "invariants",
    "weights": "impossibilities by weights",
    "theorem": "impossibilities by theorem",
    "colouring": "colourings",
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
        help="prove again, by another method, the bounds and counts that lack a second opinion. With --piece, trust no "
        "stored opinion, and check the piece's counts, its least depth, and the bounds behind its min side, its max "
        "side and its minimal rectangle, odd order and square. Its other bounds are counted, but not checked",
    )
    parser.add_argument(
        "--only-unconfirmed",
        action="store_true",
        help="with --recheck and --piece: check every bound and count that lacks a second opinion, and skip the others",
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
    if not args.recheck and (option := next(filter(given.get, given), None)):
        raise BadInput(f"{option} goes with --recheck")
    pieces = tuple(dict.fromkeys(map(read_piece, args.pieces)))
    found = Reader(thorough=True, only=set(pieces) or None, without=args.without).read(args.paths).require(pieces)
    outcome = []
    if not found.problems:
        check_samples(found)
    if args.recheck and not found.problems:
        from holey_dist.publishing.recheck import recheck
        from holey_dist.publishing.recheck_plan import RECHECK_SECONDS, Recheck

        cores = args.workers if given["--workers"] else None if given["--address"] else 1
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
        raise Failure(f"NOT VERIFIED: {len(found.problems)} problem{'s' * (len(found.problems) > 1)}")
    return 0


def _summary(found: "Reading", by_piece: bool) -> list[str]:
    from holey_dist.bounds.findings import census
    from holey_dist.report.entries import about_rectangles, entries_of, tally
    from holey_dist.report.totals import sieved_in

    knowledge_of, rows = found.knowledge_of, entries_of(found)
    bare = [str(row.piece) for row in rows if row.unproved]
    claims = [fact for fact in found.searched_bounds if not (fact.refutes or knowledge_of[fact.piece].refutation)]
    rechecked_bounds = sum(fact in found.rechecked for fact in claims)
    rechecked_counts = sum(fact.counted for fact in found.rechecked)
    claims = [fact for fact in claims if fact not in found.rechecked]
    agreed = sum(knowledge_of[fact.piece].confirmed(fact) for fact in claims)
    other_counts = (fact for fact in found.basis if fact.counted and fact not in found.rechecked)
    counts = [knowledge_of[fact.piece].confirmed(fact) for fact in other_counts]
    depths = {row.piece for row in rows if (row.knowledge.least_depth or 0) > 1}
    engine_agrees, method_agrees = "that another engine agrees with", "that another method agrees with"
    if found.problems:  # a problem may be a contradiction, which can refute a fact together with its second opinion
        engine_agrees = method_agrees = "whose second opinions do not count until the problems are mended"
    tabled = census.tally(knowledge_of.values())
    statuses = tally(about_rectangles(rows)) | {"sieved": sieved_in(rows)}
    sieves = [row.sieve for row in rows if row.sieve]
    sections = {
        "Pieces": [(number, status) for status, number in statuses.items()],
        "Not counted": [(len(sieve.missing), f"parts of {sieve.subject}, which are not sieved") for sieve in sieves],
        "Checked by certificate": [
            *((found.checked[basis], name) for basis, name in CERTIFICATES.items()),
            (found.sampled, "sieved pieces, as a sample"),
        ],
        "Checked on this machine": [
            (rechecked_bounds, f"bounds and least heights {engine_agrees}"),
            (len(found.rechecked_depths), "least depths of a corner, a band or a frame"),
            (rechecked_counts, f"counts of tilings {method_agrees}"),
        ],
        "Not shown": [
            (
                len(tabled.resisting),
                f"of the {tabled.by_copies.total():,} pieces in tables of periods are not shown to tile",
            )
        ],
        "Not checked, because they rest on a search": [
            (len(bare), f'open pieces that a search says "no" to: {" ".join(bare)}'),
            (len(found.called_minimal), 'claims of "minimal" in JSON answers'),
            (agreed, f"bounds and least heights {engine_agrees}"),
            (len(claims) - agreed, "bounds and least heights from one engine alone (see --recheck)"),
            (len(depths - found.rechecked_depths), "least depths of a corner, a band or a frame"),
            (len(found.searched_nos), 'answers of "no" about a strip, a period, a scale, a figure or a pair'),
            (counts.count(True), f"counts of tilings {method_agrees}"),
            (counts.count(False), "counts of tilings from one method alone (see --recheck)"),
            (sum(one.confirmed for one in sieves), f"sieved pieces {method_agrees}"),
            (sum(one.refuted - one.confirmed for one in sieves), "sieved pieces from one method alone (see --recheck)"),
        ],
        "Set aside": [(len(found.set_aside), "facts")],
        "Skipped, because they hold no facts": [(len(found.skipped), f"files: {' '.join(found.skipped)}")],
    }
    lines = [f"{row.piece}: {_claims(row)}" for row in rows if by_piece and not found.problems]
    for heading, amounts in sections.items():
        if shown := [f"{number:7} {name}" for number, name in amounts if number]:
            lines += [f"{heading}:", *shown]
    return lines


def _claims(row: "Entry") -> str:
    """What the paths claim of one piece, and how much of that they confirm."""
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
