"""`holey export`: a question as DIMACS CNF, for any SAT solver and proof checker."""

import argparse

from holey_dist.cli.output import check_destination, deliver
from holey_dist.cli.values import add_pieces, add_question, read_question, read_subject
from holey_dist.engines.sat.cnf import FINITE, PACKED, dimacs
from holey_dist.errors import BadInput


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_pieces(parser)
    add_question(parser, 'The formula is satisfiable exactly when the answer is "yes".', FINITE)
    parser.add_argument("--output", metavar="FILE", help="write to this file instead of standard output")
    parser.epilog = """examples:
  holey export Y --rect 9x15 > y.cnf
  holey export 1101/0101 --start 20x12 --output start.cnf"""


def execute(args: argparse.Namespace) -> int:
    piece, question = read_subject(args), read_question(args)
    if question.name not in FINITE + PACKED:
        trouble = "has no formula" if question.region else "is about endlessly many boards"
        cause = f"--{question.name} {trouble}" if args.questions else "no question is given"
        raise BadInput(f"{cause}; a formula needs one of {', '.join(f'--{kind}' for kind in FINITE)}")
    if objection := question.kind.objection(question, piece):
        raise BadInput(objection)
    check_destination(args.output)
    deliver(dimacs(piece, question), args.output)
    return 0
