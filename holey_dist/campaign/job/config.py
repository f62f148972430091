"""Job files: a config, a cluster file that names one, or the name of a config in the package. See docs/jobs.md."""

import os
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import TypeVar

from holey_dist import quantities
from holey_dist.campaign.job.plain_yaml import Node, load
from holey_dist.engines.table import engines_for, first_inquiry, names
from holey_dist.errors import BadInput
from holey_dist.pieces.classes import check_class, members, one_row
from holey_dist.pieces.notation import parse
from holey_dist.pieces.piece import Piece
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.question import Question
from holey_dist.questions.spelling import askable, parse_question, question_of
from holey_dist.text import one_line, quoted, read_text, suggestion

T = TypeVar("T")

KEYS = ("name", "title", "pieces", "classes", "one_row", "labels", "engines", "questions", "max_side", "memory")
CLUSTER_KEYS = {"metadata", "provider", "cluster_name"}
MAX_JOB_BYTES = 256 * 1024
MAX_LISTED_PIECES = 5000
MAX_LABEL = 200
MIN_MEMORY = 1 << 20


@dataclass(frozen=True)
class Config:
    """What to search."""

    name: str
    pieces: tuple[Piece, ...]
    engines: tuple[str, ...] = field(default_factory=names)
    questions: tuple[Question, ...] = ()  # empty: the planner chooses
    max_side: int = MAX_SIDE  # the planner asks about nothing larger
    memory: int = 1 << 30  # the driver's budget in bytes
    title: str | None = None
    labels: dict[Piece, str] = field(default_factory=dict)


def load_config(job: str) -> Config:
    """The config that a job names. All of it is checked before anything runs."""
    path = _locate(job, Path())
    root = _read(path)
    if CLUSTER_KEYS & {_key(key) for key, _ in root.pairs("a job file")}:
        named = _named_config(root)
        path = _at(named, _locate, named.text("config"), path.parent)
        root = _read(path)
    return _config(root, path)


def shipped_configs() -> dict[str, Path]:
    """The configs in the package, by name. In a checkout they lie beside it."""
    package = Path(__file__).parents[2]
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def _locate(job: str, folder: Path) -> Path:
    for path in (folder / os.path.expanduser(job), Path(job)):
        if os.path.exists(path) and not os.path.isdir(path):
            return path
    shipped = shipped_configs()
    if job.lower() in shipped:
        return shipped[job.lower()]
    hint = suggestion(Path(job).stem, shipped)
    raise BadInput(f"{quoted(job)} is neither a job file nor the name of a config in the package; {hint}")


def _read(path: Path) -> Node:
    return load(read_text(path, MAX_JOB_BYTES), str(path))


def _at(node: Node, function: Callable[..., T], *arguments: object) -> T:
    """Call a function, and give any refusal the node's place in the file."""
    try:
        return function(*arguments)
    except BadInput as error:
        inner = re.match(r"line (\d+): ", str(error))
        line = node.line + int(inner[1]) - 1 if inner else node.line
        raise BadInput(f"{node.source}, line {line}: {str(error)[inner.end() if inner else 0 :]}") from None


def _key(node: Node) -> str:
    return re.sub("[- ]", "_", node.text("a key").strip().lower())


def _entries(node: Node, what: str, keys: Collection[str]) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    for key, value in node.pairs(what):
        if _key(key) not in keys:
            raise key.refusal(f"unknown key {quoted(key.text('a key'))}; {suggestion(_key(key), keys)}")
        if _key(key) in entries:
            raise key.refusal(f"the key '{_key(key)}' is given twice")
        entries[_key(key)] = value
    return entries


def _named_config(root: Node) -> Node:
    """Everything else in a cluster file is Ray's business."""
    for key, metadata in root.pairs("a cluster file"):
        if _key(key) == "metadata":
            for inner, value in metadata.pairs("metadata"):
                if _key(inner) == "config":
                    return value
            root = key
    raise root.refusal("a cluster file must name its config, as in 'metadata: {config: unknown_pieces}'")


def _config(root: Node, path: Path) -> Config:
    entries = _entries(root, "a job file", KEYS)

    def items(key: str) -> list[Node]:
        if key in entries and entries[key].value in (None, []):
            raise entries[key].refusal(f"'{key}' is empty: list at least one, or remove the key")
        return entries[key].items() if key in entries else []

    def value(key: str, read: Callable[[str], T], default: T) -> T:
        return _at(entries[key], read, entries[key].text(key)) if key in entries else default

    if entries.keys().isdisjoint(("pieces", "classes", "one_row")):
        raise root.refusal("a job needs 'pieces', such as [1101/0101], or 'classes', such as [[4, 1]]")
    if len(items("pieces")) > MAX_LISTED_PIECES:
        raise entries["pieces"].refusal(f"too many pieces: the limit is {MAX_LISTED_PIECES:,}")
    name = value("name", _name, path.stem)
    title = value("title", _label, None)
    max_side = value("max_side", _max_side, Config.max_side)
    memory = value("memory", _memory, Config.memory)
    engines = tuple(dict.fromkeys(map(_engine, items("engines")))) or names()
    questions = tuple(dict.fromkeys(_question(node, engines) for node in items("questions")))
    classes = items("classes")
    if len(classes) == 2 and all(isinstance(node.value, str) and node.value.isdigit() for node in classes):
        classes = [entries["classes"]]  # [4, 1] for [[4, 1]]
    sizes = dict.fromkeys(map(_class, classes))
    listed = [_labelled_piece(node) for node in items("pieces")]
    pieces = dict.fromkeys([piece for piece, _ in listed] + [piece for n, k in sizes for piece in members(n, k)])
    pieces |= dict.fromkeys(value("one_row", _one_row, None) or ())
    if not pieces:
        raise entries["classes"].refusal("these classes hold no piece")
    for question, piece in product(questions, pieces):  # a piece may be past the limit of every engine
        _at(entries["questions"], first_inquiry, piece, question, engines)
    labels = {piece: label for piece, label in listed if label}
    for key, label in entries["labels"].pairs("labels") if "labels" in entries else ():
        if (piece := _piece(key)) not in pieces:
            raise key.refusal(f"{piece} has a label, but is not among the job's pieces")
        labels[piece] = _label_at(label)
    return Config(name, tuple(pieces), engines, questions, max_side, memory, title, labels)


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w .+-]{0,79}", text):
        raise BadInput(f"the name {quoted(text)} cannot name a folder: use letters, digits, - and _, or give a 'title'")
    return text


def _label(text: str) -> str:
    if len(text) > MAX_LABEL:
        raise BadInput(f"the text has {len(text)} characters; the limit is {MAX_LABEL}")
    return one_line(text).strip()


def _max_side(text: str) -> int:
    if not 1 <= (side := quantities.whole(text)) <= MAX_SIDE:
        raise BadInput(f"max_side must be from 1 to {MAX_SIDE}, not {side}")
    return side


def _one_row(text: str) -> list[Piece]:
    return one_row(quantities.whole(text))


def _memory(text: str) -> int:
    if (amount := quantities.memory(text)) < MIN_MEMORY:
        raise BadInput(f"memory must be at least 1MiB, not {quoted(text)}; give a unit, as in 2GiB")
    return amount


def _engine(node: Node) -> str:
    if (name := node.text("an engine").strip().lower()) not in names():
        raise node.refusal(f"unknown engine {quoted(name)}; {suggestion(name, names())}")
    return name


def _class(node: Node) -> tuple[int, int]:
    numbers = ",".join(item.text("a class") for item in node.items()).strip("() ").split(",")
    if len(numbers) != 2:
        raise node.refusal("a class is two numbers, n and k, such as [4, 1]")
    n, k = (_at(node, quantities.whole, number) for number in numbers)
    _at(node, check_class, n, k)
    return n, k


def _labelled_piece(node: Node) -> tuple[Piece, str]:
    if node.kind != "mapping":
        return _piece(node), ""
    pairs = node.pairs("a piece")
    if len(pairs) == 1 and _key(pairs[0][0]) in ("hex", "rows", "cells"):  # to YAML, `hex: f840` is a mapping
        return _piece(pairs[0][1], f"{_key(pairs[0][0])}:"), ""
    entries = _entries(node, "a piece", ("piece", "label"))
    if "piece" not in entries:
        raise node.refusal("the key 'piece' is missing")
    return _piece(entries["piece"]), _label_at(entries["label"]) if "label" in entries else ""


def _label_at(node: Node) -> str:
    return "" if node.value is None else _at(node, _label, node.text("a label"))


def _piece(node: Node, prefix: str = "") -> Piece:
    if node.value is None:
        raise node.refusal("the piece is missing; YAML takes # as a comment, so put art in quotes")
    if node.folded:
        raise node.refusal("YAML joins the lines of this piece into one: begin it with |, or join its rows with /")
    if node.kind != "list":
        return _at(node, parse, prefix + node.text("a piece"))
    rows = node.items()
    if all(row.kind == "list" for row in rows):
        text = "".join(f"[{','.join(cell.text('a cell') for cell in row.items())}]" for row in rows)
    else:
        text = "/".join(row.text("a row") for row in rows)
    return _at(node, parse, prefix + text)


def _question(node: Node, engines: tuple[str, ...]) -> Question:
    if node.kind == "mapping":
        kinds = {kind.replace("-", "_"): kind for kind in askable()}
        entries = _entries(node, "a question", (*kinds, "symmetry", "count"))
        asked = [key for key in entries if key in kinds]
        if len(asked) != 1:
            raise node.refusal(f"a question has exactly one of the keys {', '.join(kinds)}")
        sizes = "x".join(item.text(asked[0]) for item in entries[asked[0]].items())
        symmetry = entries["symmetry"].text("symmetry").strip().lower() if "symmetry" in entries else None
        count = "count" in entries and _truth(entries["count"])
        question = _at(node, question_of, kinds[asked[0]], sizes, symmetry, count)
    else:
        question = _at(node, parse_question, node.text("a question"))
    if not question.size:
        raise node.refusal("to ask whether any rectangle tiles, leave 'questions' out")
    if (able := engines_for(question)) and set(able).isdisjoint(engines):
        raise node.refusal(f"'{question}' needs the engine {' or '.join(able)}, which 'engines' leaves out")
    return question


def _truth(node: Node) -> bool:
    word = node.text("count").strip().lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise node.refusal(f"count must be true or false, not {quoted(word)}")
    return word in ("true", "yes", "on", "1")
