"""The one scheduling loop.

In each round it asks the planner which inquiries deserve time, sends their next tasks to an *executor*, takes the
results into a *store*, and turns each finished inquiry into a fact. `holey solve` gives it this process and a store in
memory. `holey run` gives it a pool of Ray workers and the ledger of a run folder.

The loop knows no engine. All that is particular to a way of searching lives in an `OpenQuestion`.

**A failure stays with its question.** `_fail` is the one place that handles an engine's crash, a wrong answer from an
engine, or a task that keeps killing its workers. It names the question, keeps the traceback and sets the question
aside, and the loop goes on with the others.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, islice, zip_longest
from math import ceil, inf
from typing import Generic, TypeVar

from holey_dist.campaign.conclusion import conclude
from holey_dist.campaign.loop.executor import Executor, Lost, never
from holey_dist.campaign.loop.long_tasks import LongTasks, longest_time
from holey_dist.campaign.loop.observer import Observer
from holey_dist.campaign.loop.open_question import Load, OpenQuestion, Task
from holey_dist.campaign.loop.open_questions import OpenQuestions
from holey_dist.campaign.loop.tasks import Result
from holey_dist.campaign.planning import Planning
from holey_dist.engines import clock
from holey_dist.engines.runner import crash
from holey_dist.errors import Failure, FalseFact
from holey_dist.pieces.piece import Piece
from holey_dist.questions.fact import Fact
from holey_dist.questions.subproblem import Cause, Inquiry, Outcome, Stop
from holey_dist.storage.open_work import WorkStore
from holey_dist.strategy import options

CHECKPOINT_SECONDS = 4.0  # a crash loses this much work, and the tasks that are running
MAX_LOSSES = 10  # an inquiry whose tasks die this often in a row has failed
_SOONEST_CHECKPOINT_SECONDS = 1.0
# To rank the inquiries anew for each task would be fairest, but slow. So when many workers are free, each ranking
# chooses the tasks for a quarter of them.
_RANKINGS = 4
# A round of sending costs as much for one task as for many. So the loop waits between two rounds, while results
# gather. The wait is this many seconds, times the number of tasks that are out.
_GATHER_SECONDS = 5e-5
_POLL_SECONDS = 0.1
_CHORE_SECONDS = 0.05  # the driver's own work in one round, after which it looks at its workers again
_REQUEST_SECONDS = 5.0  # the least time between two requests for more workers
_GRACE_SECONDS = 0.5  # how long past the time limit the loop waits for the tasks that stop at that limit
_SILENT_WAIT_SECONDS = 15.0  # if a run may take longer than this to stop, the user is told why


AnyPlanner = TypeVar("AnyPlanner", bound=Planning)


class Scheduler(Generic[AnyPlanner]):
    def __init__(self, store: WorkStore, planner: AnyPlanner, observer: Observer, seed: int = 0) -> None:
        self.store = store
        self.planner = planner
        self.clock: Callable[[], float] = clock.now
        self.tasks_done = 0
        self.task_seconds = 0.0
        self.failures: dict[Inquiry, str] = {}  # the inquiries that have failed, each with a message for the user
        self.ran_out_of_time = False  # an inquiry was set aside because its next step was too long for the time left
        self._observer = observer
        self._questions = OpenQuestions(store, seed)
        self._tasks: dict[int, Task] = {}  # by ticket
        self._chores: dict[OpenQuestion, None] = {}  # the questions that wait for the driver, oldest first
        self._mean_task_seconds = 0.0
        self._changed = False  # since the last commit
        self._last_commit = self.clock()
        self._commit_interval = CHECKPOINT_SECONDS
        self._last_request = -inf  # when more workers were last asked for
        self._record(planner.derived())
        for inquiry, frontier in list(store.frontiers.items()):
            if planner.moot(inquiry):
                self._drop(inquiry)
            else:
                planner.note(inquiry, frontier.progress)

    @property
    def finished(self) -> bool:
        """Whether nothing is left that more time would help with."""
        return self.planner.finished() and not (self.ran_out_of_time or self.failures)

    def run(self, executor: Executor, deadline: float = inf, stopped: Callable[[], object] = never) -> None:
        """Work until the planner has nothing more to ask, the clock passes the deadline, or `stopped()` is true."""
        self._executor = executor
        self._questions.begin(executor, self.clock)
        self._long_tasks = LongTasks(executor, self.clock)
        self._last_commit = self.clock()
        last_sending = -inf
        while not stopped():
            derived = self.planner.derived()
            self._record(derived)
            slots = executor.slots()
            self.planner.use_workers(slots)
            left = deadline - self.clock()
            # The first round sends its tasks however late it is, so that an easy question is always answered.
            has_time = left > 0 or last_sending == -inf
            if not has_time and (not self._tasks or left < -_GRACE_SECONDS):
                break
            if (self._tasks or not slots) and self.planner.finished():
                break  # any tasks that are still out have become needless
            if derived and stopped():
                break
            pause = last_sending + _GATHER_SECONDS * len(self._tasks) - self.clock()
            if has_time and pause <= 0:
                last_sending = self.clock()
                self._send(slots, max(left, 0.0))
            if slots and not (self._tasks or self._chores or derived):
                break  # the planner has nothing more to ask
            self._commit_if_due()
            for notice in executor.notices():
                self._observer.say(notice)
            self._observer.show(self.store, self.planner.knowledge_of, slots)
            if self._chores or derived:
                self._collect(0)  # the driver has work of its own, so it does not wait for results
            else:
                self._collect(pause if pause > 0 else _POLL_SECONDS)
            self._do_chores()
        self._recall_long_tasks()
        for task in self._tasks.values():
            if self._questions.is_live(task.question):
                task.question.give_back(task)
        self._tasks.clear()
        self._chores.clear()
        self.commit()

    def _recall_long_tasks(self) -> None:
        """The run is stopping. Collect the unsaved work of the long tasks, which may be a minute's work each."""
        until = self._long_tasks.recall_all()
        if until - self.clock() > _SILENT_WAIT_SECONDS:
            self._observer.say("saving the last rows of the sweeps that are running")
        if self._long_tasks and self._changed:
            self.commit()  # whoever has sent a signal may not wait for long before killing the run
        while self._long_tasks and self.clock() < until:
            try:
                results = self._executor.wait(_POLL_SECONDS)
            except Failure:
                return  # the same signal may have ended the workers. The last checkpoint has their subproblems
            for ticket, result in results:
                self._long_tasks.remove(ticket)
                if not isinstance(result, Lost) and (task := self._tasks.pop(ticket, None)):
                    self._receive(task, ticket, result)
            if self.store.full:
                self.commit()

    def commit(self) -> None:
        self._last_commit = self.clock()
        self._commit_interval = CHECKPOINT_SECONDS
        self._changed = False
        if self.store.durable:
            self.planner.keep_effort(self.store.summary)
        self.store.commit()

    def _commit_if_due(self) -> None:
        due = self._changed and self.clock() - self._last_commit >= self._commit_interval
        if due or self.store.full:
            self.commit()

    # Sending tasks.

    def _send(self, slots: int, left: float) -> None:
        new_tasks = self._take_tasks(slots)
        idle = slots - len(self._tasks) - len(new_tasks)
        if idle > 0:
            copies = self._spare_copies(new_tasks, idle)
            new_tasks += copies
            idle -= len(copies)
        if not new_tasks:
            if idle > 0:
                self._long_tasks.split_for(idle)
            return
        if idle <= 0 and self._executor.remote:
            self._ask_for_more_workers(new_tasks)
        scarce = idle == 0 and slots > 1 and not self._most_deserving()
        shortest = options.DISPATCH_SECONDS * (len(self._tasks) + len(new_tasks))
        load = Load(slots, idle, len(new_tasks), scarce, shortest, left, self.store.room_for_memos / slots)
        for task in new_tasks:
            question = task.question
            ticket = question.send(task, load)
            self._tasks[ticket] = task
            if question.engine.runs_on:
                self._long_tasks.add(ticket, task)
            self._observer.sent(question.frontier, self.planner.is_opinion(question.inquiry))

    def _take_tasks(self, slots: int) -> list[Task]:
        """A task for each free worker. When tasks are short, each worker also gets a second one in its queue."""
        queued = self._executor.remote and self._mean_task_seconds < options.QUEUE_BELOW_SECONDS
        room = slots * (2 if queued else 1) - len(self._tasks)
        taken: list[Task] = []
        while len(taken) < room:
            will_wait = len(self._tasks) + len(taken) >= slots
            inquiries = self._most_deserving(ceil((room - len(taken)) / _RANKINGS), will_wait)
            if not inquiries:
                break
            for inquiry in inquiries:
                with self._failing_alone(inquiry):
                    taken.append(self._take_task(inquiry, slots))
        return taken

    def _take_task(self, inquiry: Inquiry, slots: int) -> Task:
        self.store.open(inquiry, self.planner.root(inquiry))
        # Tasks are kept short for the sake of checkpoints and of other workers. `holey solve` has neither.
        may_run_on = not (self.store.durable or self._executor.remote)
        question = self._questions.of(inquiry)
        longest = longest_time(question, self.planner) if question.engine.runs_on else 0.0
        task = question.take_task(self.planner.budget(inquiry, may_run_on), slots)
        task.longest = longest
        self.planner.charge(inquiry, task.charged)
        self._changed = True
        return task

    def _most_deserving(self, most: int = 1, will_wait: bool = False) -> list[Inquiry]:
        """The first inquiries of the planner's ranking that have a job to spare.

        If the task will wait for a worker, no question is chosen while a higher-ranked one of the same piece is
        running. With few workers, the two would otherwise alternate and get equal time.
        """
        chosen: dict[Inquiry, None] = {}
        held_back: set[Piece] = set()
        for inquiry in self.planner.ranked():
            if inquiry.piece in held_back:
                continue
            question = None
            if inquiry in self.store.frontiers:
                with self._failing_alone(inquiry):
                    question = self._questions.of(inquiry)
                if question is None:
                    continue
            if question is None or question.has_spare_job:
                chosen[inquiry] = None
                if len(chosen) == most:
                    break
            elif question.has_chore:  # an earlier run stopped before it had finished this chore
                self._chores[question] = None
            elif will_wait and question.frontier.assigned:
                held_back.add(inquiry.piece)
        return list(chosen)

    def _spare_copies(self, new_tasks: list[Task], idle: int) -> list[Task]:
        """A copy of a running task for each idle worker.

        If the running tasks offer too few copies for that, none is taken, and the new tasks are asked to split instead.
        """
        running = [task for task in self._tasks.values() if self._questions.is_live(task.question)]
        offers = [task.question.spare_copies(task) for task in (*running, *new_tasks)]
        # Take the first offer of every task before the second offer of any.
        interleaved = chain.from_iterable(zip_longest(*offers))
        copies = [copy for copy in interleaved if copy is not None][:idle]
        if len(copies) < idle:
            return []
        for copy in copies:
            copy.question.enlist(copy)
            self.planner.charge(copy.question.inquiry, copy.charged)
        return copies

    def _ask_for_more_workers(self, new_tasks: list[Task]) -> None:
        if self.clock() >= self._last_request + _REQUEST_SECONDS:
            self._last_request = self.clock()
            if any(not task.question.indivisible for task in new_tasks) or self._most_deserving():
                self._executor.want_more()

    # Taking results in.

    def _collect(self, timeout: float) -> None:
        try:
            results = self._executor.wait(timeout)
        except Failure:
            self.commit()  # the executor has broken, but what its tasks have done so far is sound
            raise
        for ticket, result in results:
            self._long_tasks.remove(ticket)
            # An unknown ticket has come back once already, or was given up for lost. Its result must not count now.
            if task := self._tasks.pop(ticket, None):
                if isinstance(result, Lost):
                    self._lose(task, result)
                else:
                    self._receive(task, ticket, result)

    def _receive(self, task: Task, ticket: int, result: Result) -> None:
        question = task.question
        inquiry, frontier = question.inquiry, question.frontier
        work = int(result.outcome.work)
        self.planner.charge(inquiry, result.seconds - task.charged)
        self._tally(inquiry, work, result.seconds)
        if not self._questions.is_live(question):
            question.discard(task, ticket)
            if inquiry not in self.store.frontiers:
                self.planner.forget(inquiry)
            return
        question.losses = 0
        frontier.work += work
        frontier.seconds += result.seconds
        frontier.sign(question.engine.method)
        with self._failing_alone(inquiry, changes_frontier=True):
            stop = question.absorb(task, ticket, result)
            question = self._questions.after(task, result.outcome)
        if not self._questions.is_live(question):
            return
        self._review(question)
        if stop and not question.answered:
            self._set_aside(inquiry, stop)

    def _lose(self, task: Task, lost: Lost) -> None:
        question = task.question
        question.give_back(task)
        self._observer.returned(question.inquiry, work=0, seconds=0.0)
        # Tasks that were out together count as one loss, because a node that dies takes all of its tasks with it.
        is_new_loss = task.losses == question.losses
        if not (self._questions.is_live(question) and lost.begun and is_new_loss):
            return
        question.losses += 1
        inquiry = question.inquiry
        if question.losses < MAX_LOSSES:
            what = f"a task for {inquiry.piece}, {inquiry.question}"
            self._observer.say(f"{what}, was lost ({lost.reason}); it will be run again")
        else:
            self._fail(inquiry, Stop(Cause.CRASH, f"its tasks kept dying ({lost.reason})"))

    def _do_chores(self) -> None:
        until = self.clock() + _CHORE_SECONDS
        while self._chores and self.clock() < until and not self.store.full:
            for question in list(islice(self._chores, options.CHORES_AT_ONCE)):
                if self._questions.is_live(question):
                    self._do_chore(question)
                if not (self._questions.is_live(question) and question.has_chore):
                    del self._chores[question]

    def _do_chore(self, question: OpenQuestion) -> None:
        began = self.clock()
        with self._failing_alone(question.inquiry, changes_frontier=True):
            question.do_chore()
        if not self._questions.is_live(question):
            return
        seconds = self.clock() - began
        question.frontier.seconds += seconds
        self.planner.charge(question.inquiry, seconds)
        self._changed = True
        self._review(question)

    def _review(self, question: OpenQuestion) -> None:
        """Act on the state in which a result or a chore has left a question."""
        if question.answered:
            self._conclude(question)
            return
        self.planner.note(question.inquiry, question.frontier.progress)
        if question.has_chore:
            self._chores[question] = None

    def _tally(self, inquiry: Inquiry, work: int, seconds: float) -> None:
        # If a task has run longer than tasks should, the next checkpoint comes sooner by the excess. So the work that a
        # crash can lose stays about the same.
        overrun = seconds - options.TASK_SECONDS
        sooner = max(CHECKPOINT_SECONDS - overrun, _SOONEST_CHECKPOINT_SECONDS)
        self._commit_interval = min(self._commit_interval, sooner)
        self.tasks_done += 1
        self.task_seconds += seconds
        self.store.summary["core_seconds"] = self.store.summary.get("core_seconds", 0.0) + seconds
        self._mean_task_seconds += (seconds - self._mean_task_seconds) / 8  # an exponential moving average
        self._changed = True
        self._observer.returned(inquiry, work, seconds)

    # Ending questions.

    def _conclude(self, question: OpenQuestion) -> None:
        inquiry, frontier = question.inquiry, question.frontier
        found = frontier.witness
        if found is None and frontier.count:
            found = ()  # tilings were counted, but the engine has laid none
        total = Outcome(found, (), frontier.count, frontier.work, question.evidence)
        try:
            fact = conclude(inquiry, total, frontier.seconds, frontier.method, frontier.code)
        except Exception as error:
            self._drop(inquiry)  # its work has led to a wrong answer, so none of it can be trusted
            self._fail(inquiry, crash(error))
            return
        if inquiry.question.kind.partial and self.planner.wants_covering(inquiry):
            fact = replace(fact, covering=found or ())
        self.planner.learn(fact, inquiry)
        self._drop(inquiry)
        self._record([fact])

    def _set_aside(self, inquiry: Inquiry, stop: Stop) -> None:
        """Give the inquiry no more time in this run. Its frontier stays, since a later run may have more room."""
        if stop.cause is Cause.FALSE_FACT:
            self.commit()
            raise FalseFact(stop.reason)
        if stop.cause is Cause.CRASH:
            self._fail(inquiry, stop)
        elif stop.cause is Cause.UNSUITED:
            self._drop(inquiry)  # the next engine starts afresh
            self.planner.hand_over(inquiry)
        else:
            if stop.cause is Cause.TIME:
                self.ran_out_of_time = True
            self.planner.set_aside(inquiry)
            if stop.cause is Cause.LIMIT:
                self.planner.give_up(inquiry)
            self._observer.set_aside(inquiry, stop)

    @contextmanager
    def _failing_alone(self, inquiry: Inquiry, changes_frontier: bool = False) -> Iterator[None]:
        """Guard the driver's own work on an inquiry, so that an error fails this inquiry and no other.

        Its stored work is kept, unless the error may have come half way through a change to its frontier.
        """
        try:
            yield
        except Failure:
            raise  # it is the store that has failed, and that concerns every question
        except Exception as error:
            if changes_frontier:
                self._drop(inquiry)
            self._fail(inquiry, crash(error))

    def _fail(self, inquiry: Inquiry, stop: Stop) -> None:
        self.planner.set_aside(inquiry)
        if inquiry in self.failures:  # several of its tasks were out together
            return
        message = f"the engine {inquiry.engine} failed on '{inquiry.question.brief}' for {inquiry.piece}: {stop.reason}"
        if stop.traceback and (place := self.store.keep_traceback(inquiry, stop.traceback)):
            message += f". The traceback is in {place}"
        self.failures[inquiry] = message
        self._observer.say(f"{message}. That search is set aside, and any others go on")

    def _record(self, facts: list[Fact]) -> None:
        if not facts:
            return
        self.store.record(facts)
        self._changed = True
        self._observer.recorded(facts, self.planner.knowledge_of)
        for piece in dict.fromkeys(fact.piece for fact in facts):
            for inquiry in list(self.store.inquiries.get(piece, ())):
                if self.planner.moot(inquiry):
                    self._drop(inquiry)

    def _drop(self, inquiry: Inquiry) -> None:
        if self.store.frontiers[inquiry].assigned:
            self._long_tasks.cancel(inquiry)
        self.store.drop(inquiry)
        self.planner.forget(inquiry)
        self._questions.close(inquiry)
