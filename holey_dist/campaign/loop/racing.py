"""The kind of open question for an engine that shares its memos: any memo serves every subproblem of the question.

Such a question can use idle workers in two ways. It can split, like any other, and each part then reads the newest
memos of the others. Or several workers can race: each searches the whole of what is open, with its own seed, and reads
the others' memos. A split at a badly chosen cell can multiply the work of a learning search, and a race runs no such
risk. So a few idle workers race, and the question is split only for many.
"""

from dataclasses import dataclass, replace

from holey_dist.campaign.loop import tasks
from holey_dist.campaign.loop.executor import Executor
from holey_dist.campaign.loop.open_question import Load, OpenQuestion, Task
from holey_dist.campaign.loop.shared_memos import MemoRoute, SharedMemos
from holey_dist.campaign.loop.tasks import Result
from holey_dist.engines.runner import Allowance
from holey_dist.questions.subproblem import Outcome, Stop, Subproblem
from holey_dist.storage.frontier import Frontier
from holey_dist.strategy import options


@dataclass(eq=False)
class Racer(Task):
    """A task that repeats another task's job, which was all that was open.

    It can answer the question, but the job is not its own. So whatever it leaves unfinished is not put in the frontier.
    """


class RacingQuestion(OpenQuestion):
    def __init__(self, frontier: Frontier, executor: Executor, seed: int, memos: SharedMemos) -> None:
        super().__init__(frontier, executor, seed)
        self._memos = memos
        self._routes: dict[Task, MemoRoute] = {}  # for each task that has been sent, where its memos come from and go
        self._racers: set[Task] = set()
        self._tasks_sent = 0

    def spare_copies(self, task: Task) -> list[Task]:
        # A count cannot be raced, since it would add up what each of the racers finds.
        can_race = self.engine.peers and self.frontier.open == 1 and not self.inquiry.question.count
        if not can_race or isinstance(task, Racer):
            return []
        places = options.MOST_RACERS - len(self._racers)
        return [Racer(self, task.assignment, task.charged, task.losses) for _ in range(places)]

    def enlist(self, task: Task) -> None:
        self._racers.add(task)

    def _ways_and_seconds(self, load: Load) -> tuple[int, float]:
        ways, longest = super()._ways_and_seconds(load)
        frontier = self.frontier
        is_parallel = load.idle > 0 or frontier.open > 1 or self._racers
        if not (self.engine.peers and is_parallel):
            return ways, longest
        # The parts lose nothing by a split, so one is made in advance when subproblems are scarce. But the worker that
        # splits runs a short search on each part to choose it, while others wait. So the number of parts is limited.
        if load.scarce and frontier.open > 1:
            ways = max(ways, 2)
        # The workers learn from each other only between tasks, so tasks are short. But a new task does not know which
        # copies the last one had laid, and has to find its way back. So in a long race the tasks get longer.
        exchange_seconds = options.SHARING_SECONDS
        if self._racers:
            grown = min(options.RACING_GROWTH * frontier.seconds / load.slots, options.RACING_SECONDS)
            exchange_seconds = max(exchange_seconds, grown)
        return min(ways, options.MOST_WAYS), min(longest, exchange_seconds)

    def _submit(self, task: Task, allowance: Allowance) -> int:
        job = task.assignment.job
        assert isinstance(job, Subproblem)
        alone = self.frontier.open == 1 and task.ways == 1 and not self._racers
        route = self._memos.route(self.frontier, job, alone)
        self._routes[task] = route
        # Tasks that start from the same memo need different seeds, also after a resume.
        seed = (allowance.seed + self.frontier.work + self._tasks_sent) % (1 << 31)
        self._tasks_sent += 1
        return self._executor.submit(
            tasks.search_sharing,
            self.inquiry,
            type(self.engine),
            route.subproblem,
            route.reserved_bytes > 0,
            replace(allowance, seed=seed),
            given=route.given,
            keeps=route.stays_with_workers,
        )

    def absorb(self, task: Task, ticket: int, result: Result) -> Stop | None:
        outcome: Outcome = result.outcome
        successors = outcome.rest  # the subproblems that will start from this task's memo
        if isinstance(task, Racer) and len(successors) > 1:
            assert isinstance(task.assignment.job, Subproblem)
            successors = (task.assignment.job,)  # a racer's split is not taken up, so its memo serves the whole job
        self._memos.settle(self.frontier, self._end(task), ticket, outcome.learnt, result.memo_size, successors)
        if not isinstance(task, Racer):
            return super().absorb(task, ticket, result)
        self._note_answer(outcome, exhausted=not outcome.rest)
        return outcome.stop

    def give_back(self, task: Task) -> None:
        self._memos.lost(self.inquiry, self._end(task))
        if not isinstance(task, Racer):
            super().give_back(task)

    def discard(self, task: Task, ticket: int) -> None:
        self._memos.discard(self._end(task), ticket)

    def close(self) -> None:
        super().close()
        self._memos.drop(self.inquiry)

    def _end(self, task: Task) -> MemoRoute:
        self._racers.discard(task)
        return self._routes.pop(task)
