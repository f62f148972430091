"""Reads a job into a `Config`. docs/jobs.md describes the format.

The user gives one of three things: a *config*, which is a YAML file that says what to search; a cluster file for Ray,
which names a config; or the name of a config that comes with the package.
"""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, product
from pathlib import Path
from typing import TypeVar

from holey_dist import quantities
from holey_dist.campaign.config import RECHECK, Config
from holey_dist.campaign.job.nodes import at, boolean_at, entries_of, key_of, label_at, label_of
from holey_dist.campaign.job.plain_yaml import Node, load
from holey_dist.campaign.job.questions import question_at
from holey_dist.campaign.job.subjects import (
    MAX_LISTED_PIECES,
    boxes_at,
    classes_at,
    piece_at,
    pieces_at,
    refuse_matrix,
    sets_at,
    with_sidedness,
)
from holey_dist.engines.table import first_inquiry, names
from holey_dist.errors import BadInput
from holey_dist.pieces.classes import one_row
from holey_dist.pieces.large_class import LargeClass, is_large
from holey_dist.pieces.piece import Piece
from holey_dist.pieces.shard import Shard
from holey_dist.questions.aims import aim_named
from holey_dist.questions.kind import MAX_SIDE
from holey_dist.questions.kinds.compatibility import COMPATIBLE
from holey_dist.questions.kinds.plane import PLANE
from holey_dist.questions.question import Question
from holey_dist.strategy.table import GOAL_CLASSES
from holey_dist.text import quoted, read_text, suggestion

T = TypeVar("T")

SUBJECTS = ("pieces", "classes", "one_row", "boxes", "sets", "pairs")
PARTS = ("sieve", "shard")
BUDGETS = ("memory", "disk", "recheck", "aims")
KEYS = ("name", "title", *SUBJECTS, "one_sided", "labels", "engines", "questions", "max_side", *PARTS, *BUDGETS)
CLUSTER_KEYS = {"metadata", "provider", "cluster_name"}
MAX_JOB_BYTES = 256 * 1024
MIN_MEMORY = 1 << 20


def load_config(job: str) -> Config:
    """The config that a job names. All of it is checked before anything runs."""
    path = _locate(job, Path())
    root = _read(path)
    if CLUSTER_KEYS & {key_of(key) for key, _ in root.pairs("a job file")}:
        named = _named_config(root)
        path = at(named, _locate, named.text("config"), path.parent)
        root = _read(path)
    return replace(_config(root, path), file=os.path.realpath(path))


def shipped_configs() -> dict[str, Path]:
    """The configs in the package, by name. In a checkout, their folder is next to the package's."""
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


def _named_config(root: Node) -> Node:
    """The value of `metadata: {config: ...}` in a cluster file. The rest of that file is for Ray."""
    blamed = root  # the node whose line the error names
    for key, metadata in root.pairs("a cluster file"):
        if key_of(key) == "metadata":
            for inner, value in metadata.pairs("metadata"):
                if key_of(inner) == "config":
                    return value
            blamed = key
    raise blamed.refusal("a cluster file must name its config, as in 'metadata: {config: unknown_pieces}'")


def _config(root: Node, path: Path) -> Config:
    entries = entries_of(root, "a job file", KEYS)

    def items(key: str) -> list[Node]:
        if key in entries and entries[key].value in (None, []):
            raise entries[key].refusal(f"'{key}' is empty: list at least one, or remove the key")
        return entries[key].items() if key in entries else []

    def value(key: str, read: Callable[[str], T], default: T) -> T:
        return at(entries[key], read, entries[key].text(key)) if key in entries else default

    if entries.keys().isdisjoint(SUBJECTS):
        raise root.refusal("a job needs 'pieces', such as [1101/0101], or 'classes', such as [[4, 1]]")
    if len(items("pieces")) > MAX_LISTED_PIECES:
        raise entries["pieces"].refusal(f"too many pieces: the limit is {MAX_LISTED_PIECES:,}")
    name = value("name", _name, path.stem)
    title = value("title", label_of, None)
    max_side = value("max_side", _max_side, Config.max_side)
    memory = value("memory", _memory, Config.memory)
    disk = value("disk", quantities.disk, None)
    shard = value("shard", Shard.parse, None)
    engines = tuple(dict.fromkeys(map(_engine, items("engines")))) or names()
    one_sided = "one_sided" in entries and boolean_at(entries["one_sided"], "one_sided")
    questions = tuple(dict.fromkeys(question_at(node, engines, one_sided) for node in items("questions")))

    is_sieved = _sieve_rule(entries.get("sieve"), is_possible=not (questions or one_sided))
    classes = classes_at(entries["classes"], one_sided, is_sieved) if items("classes") else []
    sieves = tuple(one for one in classes if isinstance(one, LargeClass))
    paired = classes_at(entries["pairs"], one_sided, lambda n, k: False) if items("pairs") else []
    if items("pieces"):
        refuse_matrix(entries["pieces"])
    listed = [one for node in items("pieces") for one in pieces_at(node, one_sided)]
    if len(listed) > MAX_LISTED_PIECES:
        raise entries["pieces"].refusal(f"too many pieces: the limit is {MAX_LISTED_PIECES:,}")
    pairs: dict[Piece, tuple[Question, ...]] = {}
    for group in paired:
        assert isinstance(group, list)  # none of these classes is sieved
        # Each piece is paired with those after it. So the last is only a partner, unless the job has questions for it.
        for place, piece in enumerate(group if questions else group[:-1]):
            partners = group[place + 1 :]
            pairs[piece] = tuple(Question(COMPATIBLE.name, shape=partner.name) for partner in partners)
    small_classes = (one for one in classes if isinstance(one, list))
    pieces = dict.fromkeys(chain((piece for piece, _ in listed), *small_classes, pairs))
    pieces |= dict.fromkeys(with_sidedness(value("one_row", _one_row, list[Piece]()), one_sided))
    pieces |= dict.fromkeys(sets_at(entries["sets"], one_sided) if items("sets") else ())
    if "boxes" in entries:
        pieces |= dict.fromkeys(boxes_at(entries["boxes"], one_sided, in_bulk=questions == (PLANE,) and not one_sided))
    if not (pieces or sieves):
        raise next(entries[key] for key in SUBJECTS if key in entries).refusal("these classes hold no piece")
    for question, piece in product(questions, pieces):  # a piece may be past the limit of every engine
        at(entries["questions"], _check_question, piece, question, engines)
    for question in chain(questions, *pairs.values()):
        if (goal := GOAL_CLASSES.get(question.kind)) and goal.engine not in engines:
            cause = f"these questions need the engine {goal.engine}, which 'engines' leaves out"
            raise entries["engines"].refusal(cause)
    labels = {piece: label for piece, label in listed if label}
    label_entries = entries["labels"].pairs("labels") if "labels" in entries else []
    for key, label in label_entries:
        piece = piece_at(key, one_sided)
        if any(one.has(piece) for one in sieves):
            pieces[piece] = None  # a piece with a label gets a row in the tables, even if the sieve refutes it
        if piece not in pieces:
            raise key.refusal(f"{piece} has a label, but is not among the job's pieces")
        labels[piece] = label_at(label)
    recheck = value("recheck", quantities.share, 0.0 if questions or pairs else RECHECK)
    if recheck == 1 and (questions or pairs):
        raise entries["recheck"].refusal("a recheck of 100% leaves no time for the job's questions")
    config = Config(name, tuple(pieces), engines, questions, max_side, memory, title, labels, pairs, recheck, disk)
    if aims := [at(node, aim_named, node.text("an aim")) for node in items("aims")]:
        config = at(entries["aims"], config.with_aims, aims)
        if "recheck" in entries and config.recheck != recheck:
            raise entries["recheck"].refusal(
                "'recheck' contradicts 'aims', which also sets the time for second opinions; remove one of the two"
            )
    return replace(config, shard=shard, sieves=sieves)


def _sieve_rule(node: Node | None, is_possible: bool) -> Callable[[int, int], bool]:
    """Which classes (n,k) a job sieves, by its key `sieve`. A sieve only shows that free pieces tile no rectangle."""
    if node is None:
        return lambda n, k: is_possible and is_large(n, k)
    is_wanted = boolean_at(node, "sieve")
    if is_wanted and not is_possible:
        raise node.refusal("a sieve goes with neither 'questions' nor 'one_sided'")
    return lambda n, k: is_wanted and n > 1


def _check_question(piece: Piece, question: Question, engines: tuple[str, ...]) -> None:
    if objection := question.kind.objection(question, piece):
        raise BadInput(f"{objection}: {piece}")
    if question.kind not in GOAL_CLASSES:
        first_inquiry(piece, question, engines)


def _name(text: str) -> str:
    if not re.fullmatch(r"\w[\w .+-]{0,79}", text):
        raise BadInput(f"the name {quoted(text)} cannot name a folder: use letters, digits, - and _, or give a 'title'")
    return text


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
