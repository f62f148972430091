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
    """The methods whose facts the user wants set aside, as given by `--without`.

    Each name is a method, or an engine, which stands for all its methods. A name may end in `@` and a fingerprint or a
    version. Only the facts from that code are then set aside.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._faults: list[tuple[str, str]] = []  # pairs of a method and the text after its `@`
        for text in [names] if isinstance(names, str) else names:
            name, _, code = text.strip().lower().partition("@")
            methods = [name] if name in all_methods() else GROUPS.get(name)
            if not methods:
                raise BadInput(f"there is no method {quoted(text)}; {suggestion(name, sorted(all_methods()))}")
            self._faults += [(method, code) for method in methods]

    def __bool__(self) -> bool:
        return bool(self._faults)

    def touches(self, fact: Fact) -> bool:
        """Whether some claim of the fact rests on a distrusted method."""
        return any(fact.rests_on(method) and _may_come_from(fact, code) for method, code in self._faults)

    def sift(self, facts: Iterable[Fact]) -> Iterator[Fact]:
        """The facts, without the claims that rest on a distrusted method.

        A fact with copies is kept in a weaker form, since the copies are checked. Its count or least height is dropped.
        """
        for fact in facts:
            if not self.touches(fact):
                yield fact
            elif fact.size:
                yield replace(fact, question=Question(RECT.name, fact.size), count=None)
            elif fact.copies:
                yield replace(fact, question=replace(fact.question, count=False, distinct=False), count=None)


def _may_come_from(fact: Fact, code: str) -> bool:
    """Whether the code with this fingerprint or version may have worked on the fact. An empty `code` matches all.

    Work that was begun before fingerprints were recorded is marked "unrecorded", and matches every version.
    """
    codes = fact.code.split("+")
    return code == fact.version or any(one.startswith(code) or (one == "unrecorded" and "." in code) for one in codes)
