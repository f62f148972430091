"""The odd order and the least square."""

from dataclasses import replace
from math import ceil, prod

from holey_dist.bounds import least
from holey_dist.bounds.exclusions import Exclusions
from holey_dist.bounds.findings.finding import Finding, copies, refuted
from holey_dist.bounds.knowledge import Knowledge
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.question import Question


def odd(knowledge: Knowledge, question: Question) -> Finding:
    if knowledge.refutation:
        return refuted("it tiles no rectangle at all", knowledge.refutation)
    best = least.best_odd(knowledge)
    if not best and least.only_even_orders(knowledge.excluded):
        return _no_odd_order(knowledge)
    first_open = next(least.open_odd_sizes(knowledge), None)
    area = prod(first_open) if first_open else least.odd_area_limit(knowledge)
    order = ceil(area / knowledge.piece.n)
    if not (best and best.size):
        line = f"undecided: if it has an odd order at all, that is {order} or more."
        return Finding(None, f"≥ {order}", [line], fields={"area_at_least": area})
    height, width = sorted(best.size)
    found = len(best.copies or ())
    lines = [f"yes: it tiles a {height}x{width} rectangle with {copies(found)}, which is an odd number."]
    if first_open:
        lines.append("It is not proved minimal: the smallest open size of odd order is {}x{}.".format(*first_open))
    else:
        lines.append("That is minimal: no smaller odd number of copies tiles a rectangle.")
    minimal = first_open is None
    brief = f"{found}, in {height}×{width}" if minimal else f"{order} to {found}, which is in {height}×{width}"
    certificate = replace(best, question=question, count=None, evidence=None)
    return Finding(True, brief, lines, certificate, {"minimal": minimal, "area_at_least": area}, minimal)


def _no_odd_order(knowledge: Knowledge) -> Finding:
    certified = Exclusions(knowledge.piece, (fact for fact in knowledge.facts if not fact.searched))
    proof = "colourings" if least.only_even_orders(certified) else "a search of its walls"
    area = 2 * knowledge.piece.n
    lines = [f"no: every rectangle that it tiles has an area that is a multiple of {area}, and so an even order."]
    return Finding(False, f"none, by {proof}", [*lines, f"Proof: {proof}"], fields={"proof": proof})


def square(knowledge: Knowledge, question: Question) -> Finding:
    if knowledge.refutation:
        return refuted("it tiles no rectangle, and so no square", knowledge.refutation)
    squares = least.Squares(knowledge)
    side = squares.side
    at_least = next(squares.open_sides(), side or MAX_SIDE + 1)
    if not side:
        line = f"undecided: if it tiles a square at all, the side is {at_least} or more."
        return Finding(None, f"≥ {at_least}", [line], fields={"side_at_least": at_least})
    minimal = at_least == side
    certificate = squares.certificate()
    lines = [f"yes: it tiles the {side}x{side} square."]
    if not certificate:
        lines.append("That square is too large to be written out. Copies of a tiled rectangle fill it.")
    if minimal:
        lines.append("That is minimal: no smaller square tiles.")
    else:
        lines.append(f"It is not proved minimal: the {at_least}x{at_least} square is open.")
    fields = {"side": side, "minimal": minimal, "side_at_least": at_least}
    return Finding(True, str(side) if minimal else f"{at_least} to {side}", lines, certificate, fields, minimal)
