"""A clause-learning search that writes down each step of its reasoning.

Every clause is a set of placements, and says "use one of these". The *rivals* of a placement are those that overlap it.
A step (x, p, y) derives a new clause from the clauses x and y: x without p, together with y without the rivals of p. It
is sound by cases. If p is not used, the rest of x holds. If p is used, its rivals are not, so the rest of y holds.
Clauses are numbered with the given ones first, and then one for each step.

During the search a placement is open, used or dead. To *kill* a placement is to rule it out on the current branch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from holey_dist.engines.compile.jit import allocating_kernel, macro, outline

Ints = NDArray[np.int32]

REFUTED, COVERED, UNDECIDED = 0, 1, 2
OPEN, USED, DEAD = 0, 1, 2
NONE = -1
DECAY = 0.99  # the factor by which earlier activity fades at each conflict
RESTART = 1000  # the conflicts between two restarts


class Lists(NamedTuple):
    """List i is items[start[i] : start[i + 1]]."""

    start: Ints
    items: Ints


class Problem(NamedTuple):
    given: Lists  # for each given clause, its placements
    within: Lists  # for each placement, the given clauses that hold it
    rivals: Lists  # for each placement, the placements that overlap it


class Trail(NamedTuple):
    """The placements that are used or dead. The arrays are indexed by placement, unless they say otherwise."""

    order: Ints  # those placements, in the order in which they were settled
    length: Ints  # one entry: the length of `order`
    value: Ints  # OPEN, USED or DEAD
    level: Ints
    reason: Ints  # the clause that it was used for, or the lemma that killed it, or NONE
    killer: Ints  # the used placement that killed it by overlap
    alive: Ints  # by given clause: the number of its members that are not dead
    met: Ints  # by given clause: the number of its members that are used


class Lemmas(NamedTuple):
    """All the clauses: first the given ones, and then the learnt ones, which are the *lemmas*.

    Each lemma has a *victim*. The lemma's members are some rivals of the victim, which are listed last, and the *rest*.
    Once all of the rest are dead, one of those rivals must be used, so the victim dies too.

    Each lemma watches one member of its rest, and is visited only when that member dies.
    """

    clauses: Lists
    rest_end: Ints  # by lemma: the index in `clauses.items` at which its rest ends
    victim: Ints
    number: Ints  # by clause: its number in the proof
    first_watcher: Ints  # by placement: the head of a linked list of the lemmas that watch it
    next_watcher: Ints  # by lemma: the next lemma in that list


@macro
def _row(lists: Lists, i: int) -> Ints:
    return lists.items[lists.start[i] : lists.start[i + 1]]


@outline
def _kill(problem: Problem, trail: Trail, p: int, level: int, reason: int) -> None:
    trail.order[trail.length[0]] = p
    trail.length[0] += 1
    trail.value[p] = DEAD
    trail.level[p] = level
    trail.reason[p] = reason
    trail.killer[p] = NONE
    for k in _row(problem.within, p):
        trail.alive[k] -= 1


@outline
def _use(problem: Problem, trail: Trail, p: int, level: int, reason: int) -> None:
    """Use a placement, and kill its open rivals."""
    trail.order[trail.length[0]] = p
    trail.length[0] += 1
    trail.value[p] = USED
    trail.level[p] = level
    trail.reason[p] = reason
    for k in _row(problem.within, p):
        trail.met[k] += 1
    for q in _row(problem.rivals, p):
        if trail.value[q] == OPEN:
            _kill(problem, trail, q, level, NONE)
            trail.killer[q] = p


@outline
def _undo(problem: Problem, trail: Trail, level: int) -> None:
    while trail.length[0] and trail.level[trail.order[trail.length[0] - 1]] > level:
        trail.length[0] -= 1
        p = trail.order[trail.length[0]]
        for k in _row(problem.within, p):
            trail.met[k] -= trail.value[p] == USED
            trail.alive[k] += trail.value[p] == DEAD
        trail.value[p] = OPEN


@outline
def _wake(problem: Problem, trail: Trail, lemmas: Lemmas, head: int, level: int) -> int:
    """Visit the lemmas that watch a placement which has died since position `head` of the trail.

    Each lemma moves its watch to a member that is not dead, or else kills its victim. Returns a lemma whose members are
    all dead, or NONE.
    """
    conflict = NONE
    items = lemmas.clauses.items
    while head < trail.length[0] and conflict == NONE:
        p = trail.order[head]
        head += 1
        if trail.value[p] == USED:
            continue
        # Take the whole list of watchers off p. Each lemma is then put on the list of the member that it now watches.
        k = lemmas.first_watcher[p]
        lemmas.first_watcher[p] = NONE
        while k != NONE:
            watched = p
            victim = lemmas.victim[k]
            if trail.value[victim] != DEAD:
                for i in range(lemmas.clauses.start[k], lemmas.rest_end[k]):
                    if trail.value[items[i]] != DEAD:
                        watched = items[i]
                        break
                if watched == p and trail.value[victim] == USED:
                    conflict = k
                elif watched == p:
                    _kill(problem, trail, victim, level, k)
            following = lemmas.next_watcher[k]
            lemmas.next_watcher[k] = lemmas.first_watcher[watched]
            lemmas.first_watcher[watched] = k
            k = following
    return conflict


@outline
def _tightest(trail: Trail, activity: NDArray[np.float64]) -> int:
    """The given clause to branch on, or NONE if all are met. It has few members left, and was in many conflicts."""
    best = NONE
    best_score = -1.0
    for k in range(len(activity)):
        if not trail.met[k]:
            alive = trail.alive[k]
            # A clause with no member left comes before all others, and then a clause with only one.
            if alive > 1:
                score = activity[k] / alive**4
            else:
                urgency = 1e100 if alive == 1 else 1e200
                score = (activity[k] + 1) * urgency
            if score > best_score:
                best, best_score = k, score
    return best


@outline
def _analyse(
    problem: Problem, trail: Trail, lemmas: Lemmas, conflict: int, level: int, steps: Ints, done: int, clause: Ints
) -> tuple[int, int, int]:
    """Derive a lemma from a clause whose members are all dead, and record the steps.

    It walks back along the trail until one used placement, the victim, overlaps every member that died at this level.
    At level 0 the walk goes on until the only members left are those that were absent from the start.

    `clause` gets a 1 for each member. Returns the victim, the clause's number, and the number of steps so far.
    """
    number = lemmas.number[conflict]
    recent = 0  # the members that died at this level
    for q in _row(lemmas.clauses, conflict):
        clause[q] = 1
        recent += trail.level[q] == level
    for p in trail.order[: trail.length[0]][::-1]:
        k = trail.reason[p]
        if trail.value[p] == USED:
            killed = 0
            overlapped = 0
            for q in _row(problem.rivals, p):
                if clause[q]:
                    killed += trail.killer[q] == p
                    overlapped += trail.level[q] == level
            if not killed:
                continue  # p had no part in the conflict: this is the backjump
            if level and overlapped == recent:
                return p, number, done
            # Replace the rivals of p by the other members of the clause that p was used for.
            for q in _row(problem.rivals, p):
                clause[q] = 0
            recent -= overlapped
            steps[done, 0] = lemmas.number[k]
            steps[done, 2] = number
            end = lemmas.clauses.start[k + 1]
        elif clause[p] and k != NONE:
            # A lemma killed p, so replace p by the rest of that lemma.
            clause[p] = 0
            recent -= 1
            steps[done, 0] = number
            steps[done, 2] = lemmas.number[k]
            end = lemmas.rest_end[k]
        else:
            continue
        steps[done, 1] = p
        number = len(trail.met) + done  # the given clauses are numbered first
        done += 1
        for q in lemmas.clauses.items[lemmas.clauses.start[k] : end]:
            if q != p and not clause[q]:
                clause[q] = 1
                recent += trail.level[q] == level
    return NONE, number, done


@outline
def _keep(problem: Problem, trail: Trail, lemmas: Lemmas, k: int, clause: Ints) -> int:
    """Store `clause` as lemma k, and clear `clause`. Returns the lowest level at which the lemma kills its victim."""
    # Mark the victim's rivals with 2, so that they are stored after the rest.
    for q in _row(problem.rivals, lemmas.victim[k]):
        clause[q] *= 2
    end = lemmas.clauses.start[k]
    latest = NONE  # the member of the rest that died at the highest level
    for mark in range(1, 3):
        lemmas.rest_end[k] = end  # the second pass leaves the right value here
        for q in range(len(clause)):
            if clause[q] == mark:
                clause[q] = 0
                lemmas.clauses.items[end] = q
                end += 1
                if mark == 1 and (latest == NONE or trail.level[q] > trail.level[latest]):
                    latest = q
    lemmas.clauses.start[k + 1] = end
    if latest == NONE:
        return 0
    lemmas.next_watcher[k] = lemmas.first_watcher[latest]
    lemmas.first_watcher[latest] = k
    return trail.level[latest]


@allocating_kernel
def search(
    problem: Problem, trail: Trail, lemmas: Lemmas, absent: Ints, activity: NDArray[np.float64], steps: Ints
) -> tuple[int, int, int]:
    """Try to derive a clause whose members are all in `absent`, until the arrays for lemmas or steps are full.

    Returns the verdict, the number of that clause, and the number of steps.
    """
    given = len(activity)
    placements = len(trail.value)
    clause = np.zeros_like(trail.value)
    placement_activity = np.zeros(placements)  # by placement: its part in recent conflicts
    level = head = done = int(trail.length[0])  # all are 0. With a literal 0, numba would compile the callees twice
    stored = given  # the number of clauses
    bump = 1.0  # what a conflict adds to an activity. Raising it makes all earlier activity fade
    for p in absent:
        _kill(problem, trail, p, level, NONE)
    while True:
        conflict = _wake(problem, trail, lemmas, head, level)
        head = int(trail.length[0])
        if conflict == NONE:
            k = _tightest(trail, activity)
            if k == NONE:
                return COVERED, NONE, done
            if trail.alive[k]:
                choice = NONE
                for p in _row(problem.given, k):
                    if trail.value[p] == OPEN and (
                        choice == NONE or placement_activity[p] > placement_activity[choice]
                    ):
                        choice = p
                # Only a real choice opens a new level.
                level += trail.alive[k] > 1
                _use(problem, trail, choice, level, k)
                continue
            conflict = k
            activity[k] += bump
        if stored == len(lemmas.victim) or done + placements > len(steps):
            return UNDECIDED, NONE, done
        if lemmas.clauses.start[stored] + placements > len(lemmas.clauses.items):
            return UNDECIDED, NONE, done
        before = done
        victim, number, done = _analyse(problem, trail, lemmas, conflict, level, steps, done, clause)
        if victim == NONE:
            return REFUTED, number, done
        placement_activity[victim] += bump
        for i in range(before, done):
            placement_activity[steps[i, 1]] += bump
            if steps[i, 0] < given:
                activity[steps[i, 0]] += bump
        lemmas.victim[stored] = victim
        lemmas.number[stored] = number
        back = _keep(problem, trail, lemmas, stored, clause)
        conflicts = stored - given + 1
        level = 0 if conflicts % RESTART == 0 else back
        _undo(problem, trail, level)
        head = int(trail.length[0])
        if level == back:
            _kill(problem, trail, victim, level, stored)
        stored += 1
        bump /= DECAY
        if bump > 1e50:
            for scores in (activity, placement_activity):
                for i in range(len(scores)):
                    scores[i] /= bump
            bump = 1.0
