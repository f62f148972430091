"""True facts for the tests of pictures and reports, found with the naive tiler."""

from functools import cache

from holey_dist.engines.refute.instant.facts import theorem_fact
from holey_dist.pieces.classes import members
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.question import Question
from holey_dist.report.entries import entries
from holey_dist.report.table import render
from holey_dist.storage.contents import contents
from holey_dist.storage.fact_table import facts_file
from tests.support import naive

HOSTILE = '=1+1 </p><script>document.title="x"</script> \\input{/none} $&%#_^~ [a]|b; @c é α 中'


def fact(piece, question, engine="dfs"):
    piece, question = Piece.named(piece), Question.from_text(question)
    if question.name != "rect":
        return Fact(piece, question, naive.answer(piece, question), engine)
    found = next(naive.solutions(piece, question), None)
    copies = found and tuple(sorted(tuple(sorted(copy)) for copy in found))
    count = naive.tiling_count(piece, question) if question.count else None
    return Fact(piece, question, bool(found), engine, copies, count)


def write_facts(facts, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(facts_file(facts))


def read_facts(path):
    return contents(path.read_bytes(), str(path)).facts


def report(facts, pieces=(), format="table", labels=None, title=None):
    return render(entries(facts, pieces, labels), format, title)


def repeated(tiled, down, across):
    """A larger tiling, made of copies of the whole rectangle."""
    height, width = tiled.size
    copies = tuple(
        tuple((r + y * height, c + x * width) for r, c in copy)
        for y in range(down)
        for x in range(across)
        for copy in tiled.copies
    )
    return Fact(tiled.piece, Question("rect", (down * height, across * width)), True, tiled.engine, copies)


@cache
def small_class(n, k, area=12):
    """Facts about every piece of a class.

    A piece gets a theorem if one applies. Otherwise it gets a fact for each rectangle, in order of area, up to the
    first rectangle that it tiles.
    """
    sizes = [(h, a // h) for a in range(n, area + 1, n) for h in range(1, a + 1) if a % h == 0 and h * h <= a]
    facts = []
    for piece in members(n, k):
        if theorem := theorem_fact(piece):
            facts.append(theorem)
            continue
        for height, width in sizes:
            facts.append(fact(piece.name, f"rect {height}x{width}"))
            if facts[-1].answer:
                break
    return tuple(facts)
