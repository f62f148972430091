"""The methods that prove facts. A method is the name of a kernel, which each engine declares in its `kernels`.

Two methods confirm each other only if they share no kernel, since a fault in a shared one could mislead both.
"""

from functools import lru_cache

# The methods of each group of engines. A fact that names no method may come from any method of its group.
GROUPS: dict[str, tuple[str, ...]] = {
    "dfs": ("bitboard", "common", "cylinder", "frame", "learning", "torus"),
    "sweep": ("automaton", "counting", "strip"),
    "diagram": ("diagram",),
    "transfer": ("transfer",),
    "merging": ("merging",),
    "sat": ("sat",),
    "beam": ("assembly", "beam"),
    "members": ("beam",),
    "invariant": ("invariant",),
    "weights": ("weights",),
    "rigid": ("rigid",),
    "marching": ("marching",),
    "plain": ("prover",),
    "sieve": ("bitsieve", "gridsieve"),
    "theorem": ("instant",),
    "colouring": ("instant",),
    "plan": (),  # a conclusion from other facts, which names their methods
}
# Methods that also run another method's kernel. For example, the prover's sweep calls the same solver as `sat`.
BORROWS = {"invariant": "automaton", "prover": "sat", "rigid": "prover"}
# These methods bring a certificate, or need no search. Without a certificate, their facts confirm nothing.
NO_OPINION = frozenset({"assembly", "beam", "instant", "invariant", "marching", "rigid", "weights"})


def joined(*names: str) -> str:
    """Several methods, or several fingerprints, as one field: `automaton+strip`."""
    return "+".join(sorted({part for name in names for part in name.split("+") if part}))


def all_methods() -> frozenset[str]:
    return frozenset(method for group in GROUPS.values() for method in group)


@lru_cache(maxsize=1024)
def kernels_of(engine: str, method: str) -> frozenset[str]:
    """The kernels that an answer may rest on. An unknown engine or method may rest on any, and so confirms nothing."""
    named = set(method.split("+") if method else GROUPS.get(engine, ()))
    if engine not in GROUPS or not named or named - all_methods():
        return all_methods()
    return frozenset(named | {BORROWS[one] for one in named if one in BORROWS})


def add_method(engine: str, method: str) -> None:
    """Register a method of an engine from another package."""
    GROUPS[engine] = tuple(joined(*GROUPS.get(engine, ()), method).split("+"))
    kernels_of.cache_clear()
