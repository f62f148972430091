"""What a page says of one piece, term by term."""

from holey_dist.report.entries import Entry
from holey_dist.report.proofs import meaning


def anchor(entry: Entry) -> str:
    return "p" + entry.piece.name.translate(str.maketrans("/+ ", "-__"))


def account(entry: Entry) -> dict[str, str]:
    knowledge, theirs = entry.knowledge, entry.paper
    findings = {}
    if entry.size:
        findings["Rectangle"] = f"{entry.rectangles}, area {entry.size[0] * entry.size[1]}"
        findings["Order"] = f"{entry.order:,}"
        findings["Minimal"] = entry.minimality()
    if knowledge.status != "impossible" and (theirs or not knowledge.minimal):
        findings["Min side"], findings["Max side"] = f"> {knowledge.min_side_above}", f"> {knowledge.max_side_above}"
    if theirs:
        for name, bound in (("Min side", theirs.min_side_above), ("Max side", theirs.max_side_above)):
            findings[name] = f"{findings.get(name, '')} (paper: > {bound}{'*' * theirs.shared})".lstrip()
    findings["Proof"] = knowledge.proof or ""
    if fact := knowledge.refutation:
        if not fact.theorem:
            findings["Proof"] += f": {fact.question.kind.wording(fact.question, False)}."
        findings["In other words"] = meaning(knowledge)
        findings["Evidence"] = "certificate"
    findings["Note"] = entry.note
    findings["Two engines"] = entry.agreement()
    findings["Tilings"] = "; ".join(f"{size[0]}×{size[1]}: {count:,}" for size, count in entry.counts.items())
    return {term: text for term, text in findings.items() if text}
