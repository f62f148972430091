"""Reads the keys and the simple values of a job file. Each error message names the file and the line."""

import re
from collections.abc import Callable, Collection
from typing import TypeVar

from holey_dist.campaign.job.plain_yaml import Node
from holey_dist.errors import BadInput
from holey_dist.text import one_line, quoted, suggestion

T = TypeVar("T")

MAX_LABEL = 200


def at(node: Node, function: Callable[..., T], *arguments: object) -> T:
    """Call a function. If it raises `BadInput`, put the node's file and line in front of the message."""
    try:
        return function(*arguments)
    except BadInput as error:
        message = str(error)
        line = node.line
        # A message about a value of several lines names a line within the value. Convert that to a line of the file.
        if inner := re.match(r"line (\d+): ", message):
            line += int(inner[1]) - 1
            message = message[inner.end() :]
        raise BadInput(f"{node.source}, line {line}: {message}") from None


def key_of(node: Node) -> str:
    return re.sub("[- ]", "_", node.text("a key").strip().lower())


def entries_of(node: Node, what: str, keys: Collection[str]) -> dict[str, Node]:
    entries: dict[str, Node] = {}
    for key, value in node.pairs(what):
        if key_of(key) not in keys:
            raise key.refusal(f"unknown key {quoted(key.text('a key'))}; {suggestion(key_of(key), keys)}")
        if key_of(key) in entries:
            raise key.refusal(f"the key '{key_of(key)}' is given twice")
        entries[key_of(key)] = value
    return entries


def label_of(text: str) -> str:
    if len(text) > MAX_LABEL:
        raise BadInput(f"the text has {len(text)} characters; the limit is {MAX_LABEL}")
    return one_line(text).strip()


def label_at(node: Node) -> str:
    return "" if node.value is None else at(node, label_of, node.text("a label"))


def boolean_at(node: Node, key: str) -> bool:
    word = node.text(key).strip().lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise node.refusal(f"{key} must be true or false, not {quoted(word)}")
    return word in ("true", "yes", "on", "1")
