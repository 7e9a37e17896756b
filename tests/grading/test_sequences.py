"""A small class goes through random sequences of an instructor's steps.

A model holds what was handed in, what the key is, and what a person entered. After every step no
entry may be lost, the scores must be the model's, and every change must have been told.
"""

import html
import json
import random
import re
from dataclasses import dataclass, replace

import pytest

from tests.grading.kit import rows, tsedu
from tsedu.grading.classwork.results import Grades, Item, Result
from tsedu.grading.reports.marking import MarkingServer
from tsedu.grading.reports.publish import publish

STUDENTS = ["s1", "s2", "s3"]
SHEET = "Student,ID,SIS User ID,Section,quiz (1)\nPoints Possible,,,,100\n" + "".join(
    f"Name {student},10{student[1]},{student},A,\n" for student in STUDENTS
)


@dataclass(frozen=True)
class Key:
    mu: int = 0
    why_points: int = 3
    why_model: str = "It cuts off."


@dataclass
class Entry:
    student: str
    question: str
    answer: object
    key: Key
    mark: int
    comment: str


class Course:
    def __init__(self, folder, rng):
        self.folder, self.rng, self.key, self.entries = folder, rng, Key(), []
        self.answers = {s: {"mu": rng.randrange(2), "why": "Because."} for s in STUDENTS}
        self.uploads = dict.fromkeys(STUDENTS, 1)
        (folder / "sheet.csv").write_text(SHEET, encoding="utf-8")

    def grade(self):
        results = []
        for student, answers in self.answers.items():
            mu = Item("mu", "", "number", 2, "wrong", 2 * (answers["mu"] == self.key.mu))
            why = Item("why", "", "written", self.key.why_points, "written", digest="w")
            mu.answer = mu.digest = str(answers["mu"])
            why.answer, why.expected = answers["why"], self.key.why_model
            file = (
                f"z.zip/name{student}_10{student[1]}_9{student[1]}{self.uploads[student]}_q.ipynb"
            )
            results.append(Result(file, student, "quiz", [mu, why]))
        before = Grades.load(self.folder) if (self.folder / "results.json").exists() else None
        grades = replace(before, results=results) if before else Grades(results)
        return " ".join(publish(grades, self.folder, before=before))

    def resubmit(self):
        student = self.rng.choice(STUDENTS)
        self.uploads[student] += 1
        new = [{"mu": self.uploads[student] + 10}, {"why": f"Try {self.uploads[student]}."}, {}]
        self.answers[student] |= self.rng.choice(new)
        return self.grade()

    def mend_key(self):
        new = [{"mu": 1 - self.key.mu}, {"why_points": self.key.why_points + 1}]
        self.key = replace(
            self.key, **self.rng.choice([*new, {"why_model": str(self.rng.random())}])
        )
        return self.grade()

    def new_entry(self, question):
        if free := [student for student in STUDENTS if not self.entry(student, question)]:
            student, comment = self.rng.choice(free), f"Remark {len(self.entries)} of φ"
            answer, mark = self.answers[student][question], self.rng.randrange(3)
            self.entries.append(Entry(student, question, answer, self.key, mark, comment))
            return self.entries[-1]
        return None

    def override(self):
        """Append a row as the guide shows it. It is not merged."""
        if entry := self.new_entry("mu"):
            with (self.folder / "marks.csv").open("a", encoding="utf-8") as sheet:
                sheet.write(f"{entry.student},mu,{entry.mark},{entry.comment}\n")

    def mark(self):
        if entry := self.new_entry("why"):
            wanted = entry.student, "why", entry.answer
            table = rows(self.folder / "marks.csv")
            row = next(r for r in table if (r["student"], r["question"], r.get("answer")) == wanted)
            change = {"mark": str(entry.mark), "comment": entry.comment, "ticks": "", "was": {}}
            with MarkingServer(self.folder) as server:
                server.save(json.loads(json.dumps(row | change | {"page": "", "turn": 1})))

    def entry(self, student, question):
        """The entry for the answer that the student now has."""
        wanted = student, question, self.answers[student][question]
        return next((e for e in self.entries if (e.student, e.question, e.answer) == wanted), None)

    def score(self, student):
        mu, why = self.entry(student, "mu"), self.entry(student, "why")
        automatic = 2 * (self.answers[student]["mu"] == self.key.mu)
        return (mu.mark if mu else automatic) + (why.mark if why else 0)

    def words_due(self):
        """A pattern for each warning that is due."""
        for e in self.entries:
            if e is not self.entry(e.student, e.question):
                yield f"The mark for [^.]*{e.student}[^.]* on [a-z, ]*{e.question}[a-z, ]* was not"
            elif e.question == "why" and e.key.why_points != self.key.why_points:
                yield f"why: marked out of {e.key.why_points}, but now out of {self.key.why_points}"
            elif e.question == "why" and e.key.why_model != self.key.why_model:
                yield "why: the model answer or its points have changed"
            elif e.question == "mu" and e.key.mu != self.key.mu and e.answer in (0, 1):
                was, now = (2 * (e.answer == key.mu) for key in (e.key, self.key))
                yield f"mu: the automatic score went from {was} to {now} under an override"


def scores(folder):
    return {row["student"]: float(row["score"]) for row in rows(folder / "grades.csv")}


@pytest.mark.parametrize("seed", range(12))
def test_nothing_entered_is_lost_and_no_score_changes_in_silence(tmp_path, seed):
    course = Course(tmp_path, rng := random.Random(seed))
    course.grade()
    steps = [course.grade, course.resubmit, course.mend_key, course.override, course.mark]
    for step in rng.choices(steps, [1, 2, 3, 3, 3], k=14):
        before = scores(tmp_path)
        if (terminal := step()) is None:
            continue
        gradebook = tsedu("gradebook", tmp_path, tmp_path / "sheet.csv").output
        page = html.unescape((tmp_path / "class.html").read_text(encoding="utf-8"))
        after = scores(tmp_path)
        assert after == {student: course.score(student) for student in STUDENTS}
        kept = [
            (r["student"], r["question"], r["mark"], r["comment"])
            for r in rows(tmp_path / "marks.csv")
        ]
        for e in course.entries:
            assert kept.count((e.student, e.question, str(e.mark), e.comment)) == 1
        due = list(course.words_due())
        changed = [f"name{s} from {before[s]:g}/" for s in STUDENTS if before[s] != after[s]]
        for said in terminal, gradebook, page:
            assert [words for words in due + changed if not re.search(words, said)] == []
            assert due or not ("was not used" in said or "still counts" in said)
