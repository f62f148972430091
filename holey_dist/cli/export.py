"""`holey export`: a question, or all that is claimed of a piece, as DIMACS CNF for any SAT solver and proof checker."""

import argparse

from holey_dist.cli.output import deliver
from holey_dist.cli.paths import add_up_to, add_without
from holey_dist.cli.values import add_pieces, add_question, read_piece, read_question, read_subject
from holey_dist.engines.search.sat.cnf import FINITE, PACKED, dimacs
from holey_dist.errors import BadInput, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_pieces(parser)
    add_question(parser, 'The formula is satisfiable exactly when the answer is "yes".', FINITE)
    parser.add_argument("--output", metavar="FILE", help="write to this file instead of standard output")
    parser.add_argument(
        "--claim",
        metavar="PIECE",
        help="take the arguments as paths of results, and write the formulas behind what they claim of this piece",
    )
    parser.add_argument(
        "--out", metavar="DIR", help="with --claim: the folder for the formulas, and for their list claims.json"
    )
    add_up_to(parser, "with --claim: ")
    add_without(parser, "with --claim: ")
    parser.epilog = """examples:
  holey export Y --rect 9x15 > y.cnf
  holey export 1101/0101 --start 20x12 --output start.cnf
  holey export results --claim 11011/01000 --out claim
  holey export results --claim 1110/1001 --up-to 40 --out claim"""


def execute(args: argparse.Namespace) -> int:
    if args.claim is not None:
        return _claim(args)
    given = {"--out": args.out, "--without": args.without, "--up-to": args.up_to}
    for option, value in given.items():
        if value:
            raise BadInput(f"{option} goes with --claim; one formula goes to --output")
    piece = read_subject(args)
    question = read_question(args)
    if question.name not in FINITE + PACKED:
        trouble = "has no formula" if question.region else "is about endlessly many boards"
        cause = f"--{question.name} {trouble}" if args.questions else "no question is given"
        raise BadInput(f"{cause}; a formula needs one of {', '.join(f'--{kind}' for kind in FINITE)}")
    if objection := question.kind.objection(question, piece):
        raise BadInput(objection)
    deliver(dimacs(piece, question), args.output)
    return 0


def _claim(args: argparse.Namespace) -> int:
    from holey_dist.publishing.claim import export
    from holey_dist.storage.reader import Reader

    if args.questions or args.output or args.set or args.once or args.all_used or args.pack:
        raise BadInput("--claim takes paths and --out, and no question, --output or option of a set")
    if args.piece is None or not args.out:
        raise BadInput("--claim needs the results and a folder, as in: holey export results --claim PIECE --out DIR")
    piece = read_piece(args.claim, args.one_sided)
    found = Reader(only={piece}, without=args.without).read([args.piece, *args.more]).sound().require([piece])
    left_out = []
    for step in export(found.knowledge_of[piece], args.out, say, args.up_to):
        if step.is_formula:
            warning = ". It is probably BEYOND A SAT SOLVER" if step.is_hard else ""
            print(f"{step.file}: if it is unsatisfiable, {step.shows}{warning}", flush=True)
        elif step.is_left_out:
            left_out.append(step.excludes)
        elif step.file:
            print(f"{step.file}: the certificate that {step.shows}", flush=True)
        else:
            print(f"NO FORMULA: {step.shows}", flush=True)
    if sides := [excludes["side"] for excludes in left_out if "side" in excludes]:
        print(f"LEFT OUT, past the limit on the side: the sides from {sides[0]} to {sides[-1]}")
    if sizes := [size for excludes in left_out for size in excludes.get("sizes", ())]:
        first_size = "{}x{}".format(*sizes[0])
        print(f"LEFT OUT, past the limit on the side: single sizes, {len(sizes):,} in all, from {first_size} on")
    if not (left_out or found.knowledge_of[piece].refutation):
        print("The bounds need no other step: each remaining size has the wrong area, or the piece does not fit in it.")
    print("The list of steps is in claims.json.")
    return 0
