"""Setting aside the facts of a method that has proved faulty."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from holey_dist.errors import BadInput
from holey_dist.questions.fact import Fact
from holey_dist.questions.kinds.rectangles import RECT
from holey_dist.questions.methods import GROUPS, all_methods
from holey_dist.questions.question import Question
from holey_dist.text import quoted, suggestion


class Distrust:
    """Each name is a method or an engine. After an `@`, a fingerprint or a version narrows it to that code."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._faults: list[tuple[str, str]] = []
        for text in [names] if isinstance(names, str) else names:
            name, _, code = text.strip().lower().partition("@")
            if not (methods := [name] if name in all_methods() else GROUPS.get(name)):
                raise BadInput(f"there is no method {quoted(text)}; {suggestion(name, sorted(all_methods()))}")
            self._faults += [(method, code) for method in methods]

    def __bool__(self) -> bool:
        return bool(self._faults)

    def touches(self, fact: Fact) -> bool:
        return any(fact.rests_on(method) and _by(fact, code) for method, code in self._faults)

    def sift(self, facts: Iterable[Fact]) -> Iterator[Fact]:
        """The facts that stand. Copies stay, since they are checked, but not a count or a least height beside them."""
        for fact in facts:
            if not self.touches(fact):
                yield fact
            elif fact.size:
                yield replace(fact, question=Question(RECT.name, fact.size), count=None)
            elif fact.copies:
                yield replace(fact, question=replace(fact.question, count=False, distinct=False), count=None)


def _by(fact: Fact, code: str) -> bool:
    """Work that was begun before codes were recorded may be that of any earlier version."""
    codes = fact.code.split("+")
    return code == fact.version or any(one.startswith(code) or (one == "unrecorded" and "." in code) for one in codes)
