"""Reads YAML as plain data: text, lists and mappings, each with the number of its line.

Every scalar stays the text that was typed, so `0101` is not an octal number, and no tag ever builds an object.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import yaml

from holey_dist.campaign.job.comments import lost_art
from holey_dist.errors import BadInput
from holey_dist.text import quoted

MAX_DEPTH = 20
MAX_VALUES = 50_000  # an alias counts as all the values that it stands for
PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "seq", "map")}


@dataclass(frozen=True)
class Node:
    value: "str | list[Node] | list[tuple[Node, Node]] | None"
    kind: str  # "text", "list", "mapping" or "nothing"
    source: str
    line: int
    folded: bool = False  # whether YAML has turned the line breaks of this text into spaces
    weight: int = 1  # how much the node, with everything in it, counts towards `MAX_VALUES`
    lost: str = ""  # a comment beside the text that may be a lost part of a drawn piece

    def refusal(self, message: str) -> BadInput:
        return BadInput(f"{self.source}, line {self.line}: {message}")

    def text(self, what: str) -> str:
        if not isinstance(self.value, str):
            needed = "a value" if self.value is None else f"one value, not a {self.kind}"
            raise self.refusal(f"{what} needs {needed}")
        return self.value

    def items(self) -> "list[Node]":
        """The items of a list. Any other node counts as a list with itself as the only item."""
        if self.kind != "list" or not isinstance(self.value, list):
            return [self]
        return [item for item in self.value if isinstance(item, Node)]

    def pairs(self, what: str) -> "list[tuple[Node, Node]]":
        if self.kind != "mapping" or not isinstance(self.value, list):
            raise self.refusal(f"{what} must be lines of the form 'key: value'")
        return [pair for pair in self.value if isinstance(pair, tuple)]


def load(text: str, source: str) -> Node:
    """The one document in the text."""
    try:
        events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        reader = _Reader(events, source, text.split("\n"))
        documents = [reader.node(next(events), 0) for event in events if isinstance(event, yaml.DocumentStartEvent)]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        context = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
        tabbed = "\t" in "".join(text.split("\n")[line - 1 : line])
        hint = "; indent with spaces, not tabs" if tabbed else ""
        raise BadInput(f"{source}, line {line}: not valid YAML: {error.problem}{context}{hint}") from None
    except yaml.YAMLError:
        line = next((n for n, row in enumerate(text.split("\n"), 1) if not row.replace("\t", "").isprintable()), 1)
        raise BadInput(f"{source}, line {line}: not valid YAML: it holds a control character") from None
    documents = [document for document in documents if document.value is not None]
    if not documents:
        raise BadInput(f"{source} is empty")
    if len(documents) > 1:
        raise documents[1].refusal("a job file holds one document, and a second begins here")
    return documents[0]


class _Reader:
    """Builds nodes from the parser's events, so that the limits are enforced before anything large is built."""

    def __init__(self, events: Iterator[yaml.Event], source: str, lines: list[str]) -> None:
        self.events = events
        self.source = source
        self.lines = lines
        self.anchors: dict[str | None, Node] = {}
        self.values = 0

    def node(self, event: yaml.Event, depth: int) -> Node:
        assert isinstance(event, yaml.NodeEvent) and event.start_mark and event.end_mark
        here = Node(None, "nothing", self.source, event.start_mark.line + 1)
        before = self.values
        if isinstance(event, yaml.AliasEvent):
            self.values += self.anchors.get(event.anchor, here).weight
        else:
            self.values += 1
        if self.values > MAX_VALUES:
            raise here.refusal(f"too many values, with aliases written out: the limit is {MAX_VALUES:,}")
        if depth > MAX_DEPTH:
            raise here.refusal(f"the nesting is too deep: the limit is {MAX_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise here.refusal(f"the alias *{event.anchor} names nothing that is complete above it")
            return self.anchors[event.anchor]
        if (tag := getattr(event, "tag", None)) and tag not in PLAIN_TAGS:
            raise here.refusal(f"the tag {quoted(tag)} is not allowed: a job file is plain data")
        node = here
        if not isinstance(event, yaml.ScalarEvent):
            children = []
            for child in self.events:
                if isinstance(child, yaml.CollectionEndEvent):
                    break
                children.append(self.node(child, depth + 1))
            if isinstance(event, yaml.SequenceStartEvent):
                node = Node(children, "list", self.source, here.line, weight=self.values - before)
            else:
                pairs = list(zip(children[::2], children[1::2], strict=True))
                node = Node(pairs, "mapping", self.source, here.line, weight=self.values - before)
        elif event.style or event.value.lower() not in ("", "~", "null"):
            folded = event.style != "|" and event.end_mark.line > event.start_mark.line
            weight = 1 + len(event.value) // 16  # an alias of a long text costs as much as many short ones
            line = here.line + 1 if event.style == "|" else here.line  # the text after a | begins on the next line
            node = Node(event.value, "text", self.source, line, folded, weight, lost_art(event, self.lines))
            self.values += weight - 1
        if event.anchor:
            self.anchors[event.anchor] = node
        return node
