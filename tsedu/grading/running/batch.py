"""Grade a class in parallel, and cache each result so that an interrupted run can resume."""

import contextlib
import hashlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import fields
from pathlib import Path

from tqdm import tqdm

from tsedu import __version__
from tsedu.grading.classwork.results import FORMAT, Result, newest_by_set, write_file
from tsedu.grading.classwork.submissions import Submission
from tsedu.grading.errors import GradingError, MissingKey, describe_error
from tsedu.grading.notebooks.cells import Notebook
from tsedu.grading.running.grader import Grader
from tsedu.grading.running.process import Cancelled


def grade_all(
    grader: Grader, submissions: list[Submission], cache: Path, *, fresh: bool = False
) -> tuple[list[Result], int]:
    """Return every result, in order, and how many of them an earlier run had left in `cache`."""
    settings = grader.settings
    conditions = [FORMAT, __version__, settings.timeout, settings.memory_mb, settings.isolated]
    conditions += [field.name for field in fields(Result)]  # another release may store others
    conditions += [(str(name), _digest(file.read_bytes())) for name, file in grader.files.items()]
    conditions += sorted(path.name for folder in sys.path for path in Path(folder).glob("*-info"))
    earlier = set() if fresh else set(cache.glob("*.json"))

    def grade_one(submission: Submission) -> tuple[Result, bool]:
        content = b""
        try:
            content = submission.read()
            notebook = Notebook.parse(content)
            key = grader.key_for(notebook)
        except GradingError as error:
            result = grader.refuse(submission.file, str(error), content)
            result.unfinished = submission.unopened or isinstance(error, MissingKey)
            return result, False
        identity = json.dumps([*conditions, [c.source for c in key.cells], _digest(content)])
        saved = cache / f"{_digest(identity.encode())[:32]}.json"
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            if not fresh:
                return Result.from_json(json.loads(saved.read_bytes())), saved in earlier
        try:
            result = grader.grade(submission.file, notebook, key)
        except (GradingError, Cancelled):
            raise
        except Exception as error:  # a bug in the grader must not stop the other notebooks
            reason = f"the grader met {describe_error(error)}"
            result = grader.refuse(submission.file, reason, content)
            result.unfinished = True
        if not (result.unfinished or result.environment_troubles):  # a rerun may differ
            write_file(saved, json.dumps(result.to_json()))
        return result, False

    with ThreadPoolExecutor(settings.jobs) as pool:
        try:
            futures = [pool.submit(grade_one, submission) for submission in submissions]
            finished = as_completed(futures)
            for future in tqdm(finished, "Grading", len(futures), unit=" notebook", mininterval=1):
                future.result()
        except BaseException:
            grader.cancelled.set()
            pool.shutdown(cancel_futures=True)
            raise
    results = [future.result()[0] for future in futures]
    sets = list(newest_by_set(results).values())
    for result, submission in zip(results, submissions, strict=True):
        result.file = submission.file
        if len(sets) == 1 and not result.items:  # an unreadable file scores 0 out of that set
            result.copy_questions(sets[0])
    return results, sum(future.result()[1] for future in futures)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
