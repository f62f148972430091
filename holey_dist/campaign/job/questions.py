"""The questions of a job file."""

from holey_dist.campaign.job.nodes import at, boolean_at, entries_of
from holey_dist.campaign.job.plain_yaml import Node
from holey_dist.campaign.job.subjects import shape_text, whole_text
from holey_dist.engines.table import engines_for
from holey_dist.quantities import whole
from holey_dist.questions.kinds.packing import packing
from holey_dist.questions.kinds.rectangles import ANY
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import askable, parse_question, question_of, with_terms


def question_at(node: Node, engines: tuple[str, ...], one_sided: bool) -> Question:
    if node.kind == "mapping":
        question = _from_mapping(node, one_sided)
    else:
        question = at(node, parse_question, whole_text(node, "a question"), one_sided)
    if question == ANY:
        raise node.refusal("to ask whether any rectangle tiles, leave 'questions' out")
    if (able := engines_for(question)) and set(able).isdisjoint(engines):
        raise node.refusal(f"'{question.brief}' needs the engine {' or '.join(able)}, which 'engines' leaves out")
    return question


def _from_mapping(node: Node, one_sided: bool) -> Question:
    kinds = {name.replace("-", "_"): kind for name, kind in askable().items()}
    entries = entries_of(node, "a question", (*kinds, "symmetry", "count", "distinct", "pack", "terms"))
    asked = [key for key in entries if key in kinds]
    if len(asked) != 1:
        raise node.refusal(f"a question has exactly one of the keys {', '.join(kinds)}")
    (name,) = asked
    kind = kinds[name]
    value = entries[name]
    if kind.sizes:
        text = "x".join(item.text(name) for item in value.items())
    elif kind.shape:
        text = shape_text(value)
    elif boolean_at(value, name):
        text = ""
    else:
        raise value.refusal(f"to leave {name} unasked, remove it")
    symmetry = entries["symmetry"].text("symmetry").strip().lower() if "symmetry" in entries else None
    count = next((key for key in ("distinct", "count") if key in entries and boolean_at(entries[key], key)), None)
    question = at(node, question_of, kind.name, text, symmetry, count, one_sided)
    if "terms" in entries:
        terms = at(entries["terms"], whole, entries["terms"].text("terms"))
        question = at(node, with_terms, question, terms)
    if "pack" in entries and boolean_at(entries["pack"], "pack"):
        question = at(node, packing, question)
    return question
