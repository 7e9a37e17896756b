"""A grader that keeps its student process between notebooks that do it no harm.

Starting Python is nine tenths of the cost of grading a small notebook.
"""

import contextlib

from tsedu.grading.running.grader import Grader

FORGET = """from tsedu.grading.checking.key import process_state
process_state.exercises, process_state.data = None, {}
%reset -f"""


class WarmGrader(Grader):
    _worker = None

    @contextlib.contextmanager
    def _student_worker(self):
        if self._worker is None:
            self._worker = self._stack.enter_context(super()._student_worker())
        assert self._worker.ask({"run": FORGET, "seconds": 60}, 60) == {"timeout": False}
        yield self._worker
