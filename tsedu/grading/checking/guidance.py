"""Make each question's hints and working from the solution notebook's own text and code."""

import ast
import re
import textwrap
from dataclasses import dataclass

from tsedu.grading.checking.forecasts import forecast_rows
from tsedu.grading.checking.questions import Question, shortest_call
from tsedu.grading.checking.values import format_value
from tsedu.grading.notebooks.cells import Cell, sections

DEFAULT_HINT = "Write down what you are given, and the definition of what is asked."
_LABEL = re.compile(r"(?mi)^\s*(?:\*\*|#+ +)(Solution|Hint|Method)\b[.:]?(?:\*\*[.:]?|[ \t]*$)")


@dataclass
class HelpSource:
    """The parts of a solution notebook that belong to one question. An int is a cell's index."""

    statement: list[str | int]  # the question's text, and the cells that print its numbers
    answer_cell: int
    code: str
    prose: dict[str, str]  # the paragraphs headed "solution", "hint" and "method"

    def fill(self, question: Question, printed: dict[int, str], steps: dict[int, str]) -> None:
        """Set a question's text, hints and working from each cell's output and traced steps."""
        parts = [_fence(printed.get(p, "")) if isinstance(p, int) else p for p in self.statement]
        question.given = _paragraphs(*parts)
        prose, fenced_code = self.prose.get("solution", ""), _fence(self.code, "python")
        if question.kind == "written":
            question.working = textwrap.dedent(question.expected).strip()
            points = re.split(r"(?m)^[-*] +", prose)[1:] or re.split(r"(?<=\.)\s+(?=[A-Z])", prose)
            question.rubric = [" ".join(point.split()) for point in points if point.strip()]
        else:
            worked = "\n".join(part.get(self.answer_cell, "").rstrip() for part in (steps, printed))
            cells = [part for part in self.statement if isinstance(part, int)]
            inputs = "\n".join(printed.get(cell, "").rstrip() for cell in cells)
            worked = _paragraphs(inputs.strip("\n"), worked.strip("\n"))
            code = [] if question.kind == "formula" else ["**The code**", fenced_code]
            question.working = _paragraphs(prose, *_answer_paragraphs(question, worked), *code)
        reread = f" Reread “{question.see}” in the lesson." if question.see else ""
        hint = self.prose.get("hint", DEFAULT_HINT) + reread
        question.hints = [hint, self.prose.get("method", prose or fenced_code)]


def _answer_paragraphs(question: Question, worked: str) -> list[str]:
    answer = f"**The answer** is `{_as_typed(question.expected)}`"
    if question.kind == "formula":
        return [f"{answer}, or any formula that equals it."]
    if question.kind == "function":
        case, call = shortest_call(question, range(len(question.inputs)))
        return ["**With numbers**", _fence(f"{call}\n= {format_value(question.expected[case])}")]
    if question.level:
        mean, lower, upper = map(format_value, forecast_rows(question, question.expected).tolist())
        worked = _paragraphs(worked, f"mean  = {mean}\nlower = {lower}\nupper = {upper}")
        return ["**With your numbers**", _fence(worked)]
    accepted = dict.fromkeys(_as_typed(v) for v in question.accepted if v != question.expected)
    others = "" if question.kind == "forecast" else ", ".join(list(accepted)[:5])
    also = f" Also accepted: `{others}`." if others else ""
    numbers = ["**With your numbers**", _fence(worked)] if worked else []
    return [*numbers, f"{answer}.{also}"]


def _as_typed(answer: object) -> str:
    """Return an answer as a student would type it, with its strings in quotes."""
    if isinstance(answer, list) and any(isinstance(item, str) for item in answer):
        return f"[{', '.join(map(_as_typed, answer))}]"
    return f'"{answer}"' if isinstance(answer, str) else format_value(answer)


def solution_text(question: Question) -> str:
    """Return a question's worked solution, or its model answer and rubric, as Markdown."""
    if question.kind != "written":
        return question.working
    points = "\n".join(f"- [ ] {point}" for point in question.rubric)
    ticks = f"\n\n**Tick each point that your answer makes.**\n\n{points}" if points else ""
    return f"**A model answer.** {question.working}{ticks}"


def preview(questions: dict[str, Question]) -> str:
    """Return every question's hints and solution as Markdown, for the author to read."""
    return "\n\n".join(
        f"=== {name} ===\n\nHint: {q.hints[0]}\n\nMethod:\n{q.hints[1]}\n\n{solution_text(q)}"
        for name, q in questions.items()
    )


def help_sources(cells: list[Cell]) -> dict[str, HelpSource]:
    """Return the `HelpSource` of each question that the cells check, by name."""
    found: dict[str, HelpSource] = {}
    start = 0
    for section in sections(cells):
        end = start + len(section)
        for check in range(start, end):
            for name in cells[check].checks:
                found.setdefault(name, _help_source(cells, name, start, check, end))
        start = end
    return found


def _help_source(cells: list[Cell], name: str, start: int, check: int, end: int) -> HelpSource:
    """Collect a question's parts. Its section is `cells[start:end]`; `check` is its check cell."""
    setters = [i for i in range(check + 1) if name in cells[i].assigned_names]
    answer = max((i for i in setters if _has_solution(cells[i])), default=check)
    reads = {n.id for n in ast.walk(cells[answer].tree or ast.Pass()) if isinstance(n, ast.Name)}
    reads -= cells[answer].assigned_names
    statement: list[str | int] = []
    for i in reversed(range(check)):
        cell = cells[i]
        is_given = not (_has_solution(cell) or cell.checks or cell.set_and_edition)
        if cell.kind == "markdown" and i >= start:
            text = re.sub(r"(?m)^#+ .*|<!--.*?-->", "", cell.student_source({}))
            statement.insert(0, text.strip())
        elif cell.kind == "code" and is_given:
            if i >= start or cell.assigned_names & reads:  # questions may share numbers
                statement.insert(0, i)
            reads -= cell.assigned_names
    prose = ""
    for cell in cells[check + 1 : end]:
        if cell.checks and prose:
            break
        blocks = [b for b in cell.blocks if b.kind == "solution" and cell.kind == "markdown"]
        prose = _paragraphs(prose, *("\n".join(block.lines) for block in blocks))
    parts = ["solution", *_LABEL.split(prose)]
    labelled: dict[str, str] = {}
    for label, text in zip(map(str.lower, parts[::2]), parts[1::2], strict=True):
        labelled[label] = _paragraphs(labelled.get(label, ""), text.strip())
    code = cells[answer].text_of("shown", "solution").strip("\n")
    return HelpSource(statement, answer, code, labelled)


def _has_solution(cell: Cell) -> bool:
    return any(block.kind == "solution" for block in cell.blocks)


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(str.strip, parts))


def _fence(text: str, language: str = "text") -> str:
    return f"```{language}\n{text.rstrip()[:5000]}\n```" if text.strip() else ""
