"""One run of one notebook, which continues after a cell hangs or crashes Python."""

import contextlib
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from tsedu.grading.checking.answers import Answer
from tsedu.grading.checking.key import Variant
from tsedu.grading.classwork.events import GradingEvent, TroubleKind
from tsedu.grading.errors import GradingError
from tsedu.grading.running.plan import Read, Run
from tsedu.grading.running.process import FAILURE_TEXTS, Worker, WorkerLost

GRACE_SECONDS = 2  # for an interrupt to work, before the process is killed
MAX_IDS = 5
MAX_RESTARTS = 20


class NotebookRun:
    """Run a plan's steps, and keep the answers, the events and the ID that the notebook used.

    `start` returns a new worker, and `solve` the variant for an ID. Each step may take `seconds`,
    and the notebook as a whole ten times that, plus a minute.
    """

    def __init__(
        self,
        start: Callable[[], AbstractContextManager[Worker]],
        solve: Callable[[str], Variant],
        seconds: float,
    ) -> None:
        self.student_id: str | None = None
        self.variant: Variant | None = None
        self.answers: dict[str, Answer] = {}
        self.events: list[GradingEvent] = []
        self._start, self._solve, self._seconds = start, solve, seconds
        self._time_left = 10 * seconds + 60
        self._ids_left = MAX_IDS
        self._failures: dict[str, str] = {}  # for each question, how the cell that sets it failed
        self._interrupted: set[str] = set()  # answers whose cell was stopped part-way
        self._skipped_steps: set[int] = set()  # these hung or crashed, so a restart skips them
        self._steps_started = 0

    def execute(self, steps: list[Run | Read]) -> None:
        """Run every step. After a crash, start a new worker and rerun the cells that worked."""
        for _ in range(MAX_RESTARTS):
            with self._start() as worker, contextlib.suppress(WorkerLost):
                self._run_steps(worker, steps)
                break
        if self._steps_started < len(steps):
            text = "the rest was not run, after too many crashes or too long a time"
            self._record(GradingEvent("run_abandoned", text))
        for name, failure in self._failures.items():
            if not self.answers.get(name):
                self.answers[name] = {"error": f"No answer was set: {failure.rstrip('.')}."}

    def _run_steps(self, worker: Worker, steps: list[Run | Read]) -> None:
        if self.variant:
            worker.ask({"data": self.variant.data}, self._seconds + GRACE_SECONDS)
        for index, step in enumerate(steps):
            is_new = index >= self._steps_started
            if index in self._skipped_steps or (isinstance(step, Read) and not is_new):
                continue
            if self._time_left <= 0:
                return
            self._steps_started = max(self._steps_started, index + 1)
            try:
                if isinstance(step, Read):
                    self._read(worker, step)
                    continue
                reply = self._ask(worker, {"run": step.source})
                is_new_id = is_new and self._update_id(worker, reply)
                if is_new_id and reply.get("exception") == GradingError.__name__:
                    # The cell both gave the ID and called `ex.data`, before that data was sent.
                    reply = self._ask(worker, {"run": step.source})
                if is_new:
                    self._interrupted -= step.sets
                if reply.get("timeout"):
                    self._skipped_steps.add(index)
                    self._interrupted |= step.sets
                    self._fail(step, "timeout")
                elif "error" in reply:
                    text = f"{step.label} raised {str(reply['error'])[:300]}"
                    self._failures |= dict.fromkeys(step.sets, text)
                    exception = str(reply.get("exception"))[:300]
                    self._record(GradingEvent("exception", text, exception, step.label))
                elif "failed_imports" in reply:
                    text = f"{step.label} has an import that fails: {reply['failed_imports']}"
                    self._record(GradingEvent("import_failed", text[:300]))
            except WorkerLost as lost:
                self._skipped_steps.add(index)
                self._fail(step, lost.kind)
                raise

    def _ask(self, worker: Worker, request: dict[str, Any]) -> dict[str, Any]:
        worker.wait_until_ready()
        started = time.monotonic()
        try:
            return worker.ask(request | {"seconds": self._seconds}, self._seconds + GRACE_SECONDS)
        finally:
            self._time_left -= time.monotonic() - started

    def _update_id(self, worker: Worker, reply: dict[str, Any]) -> bool:
        """If `Exercises` got a new ID, send the worker that ID's hidden data and return True."""
        student_id = reply.get("student_id")
        if isinstance(student_id, str) and student_id[:500] != self.student_id and self._ids_left:
            if any(self.answers.values()):  # all the answers must be to one variant
                text = "the student ID changes part-way; the first one was used"
                self._record(GradingEvent("id_changed", text))
                return False
            self._ids_left -= 1
            self.student_id = student_id[:500].encode(errors="replace").decode()
            self.variant = self._solve(self.student_id)
            worker.ask({"data": self.variant.data}, self._seconds + GRACE_SECONDS)
            return True
        if reply.get("stale"):
            text = "the key no longer makes the data that this notebook was handed out with"
            self._record(GradingEvent("key_data_changed", text))
        return False

    def _read(self, worker: Worker, step: Read) -> None:
        is_final = self.answers.get(step.name) and not step.at_check
        if self.variant is None or is_final or step.name in self._interrupted:
            return
        reply = self._ask(worker, {"read": self.variant.questions[step.name].probe()})
        if reply.get("timeout"):
            self._fail(step, "timeout")
        elif isinstance(answer := reply.get("answer"), dict) and answer:
            self.answers[step.name] = answer
            exceptions = answer.get("exceptions")
            for description, name in exceptions.items() if isinstance(exceptions, dict) else []:
                text = f"{step.name} " + f"raised {description}"[:300]
                event = GradingEvent("exception", text, str(name)[:300], step.name)
                if event.remedy:  # other exceptions are reported only in the question's feedback
                    self._record(event)

    def _fail(self, step: Run | Read, kind: TroubleKind) -> None:
        """Record that a step broke a limit or crashed, and the answers that this affects."""
        what = FAILURE_TEXTS[kind]
        if isinstance(step, Read):
            self.answers[step.name] = {"error": f"Your function {what}."}
            self._record(GradingEvent(kind, f"{step.name} {what}"))
        else:
            self._failures |= dict.fromkeys(step.sets, f"{step.label} {what}")
            self._record(GradingEvent(kind, f"{step.label} {what}"))

    def _record(self, event: GradingEvent) -> None:
        if event not in self.events and len(self.events) < 50:
            self.events.append(event)
