"""Find what has changed under a class's scores, and signs that the key is wrong."""

from collections.abc import Iterable

from tsedu.grading.classwork.results import Grades, Result
from tsedu.grading.classwork.roster import id_key
from tsedu.grading.classwork.tables import format_number, grouped, listed


def earlier_results(before: list[Result], results: list[Result]) -> dict[str, Result]:
    """For each file, return the earlier result of that file, or else of its uploader or ID."""

    def author(result: Result) -> tuple[str, str]:
        return result.set_name, result.sender.id or id_key(result.student) or result.file

    files = {result.file for result in results}
    same_file = {result.file: result for result in before}
    replaced = {author(result): result for result in before if result.file not in files}
    pairs = {r.file: same_file.get(r.file) or replaced.get(author(r)) for r in results}
    return {file: earlier for file, earlier in pairs.items() if earlier}


def changed_scores(before: list[Result], results: list[Result]) -> list[str]:
    """Describe each score that grading again has changed or removed."""
    earlier = earlier_results(before, results)
    kept = {result.file for result in earlier.values()}
    gone = [f"{r.name} from {r.score_text} to no submission" for r in before if r.file not in kept]
    pairs = [(earlier[result.file], result) for result in results if result.file in earlier]
    return gone + [
        f"{new.name} from {old.score_text} to {new.score_text}"
        for old, new in pairs
        if old.score_text != new.score_text
    ]


def class_warnings(grades: Grades) -> list[str]:
    """Return the warnings that come from comparing submissions with the key and one another."""
    sets = grouped((result.set_name, result) for result in grades.results if not result.refusal)
    checks = (_other_given_code, _nobody_passes, _several_editions)
    warnings = [text for results in sets.values() for check in checks for text in check(results)]
    if grades.changed:
        warnings.append(f"The last `tsedu grade` changed scores: {listed(grades.changed)}.")
    return warnings


def remedies(results: list[Result]) -> dict[str, list[tuple[Result, str]]]:
    """For each remedy, return who may have lost points to the grader, and their first trouble."""
    own = [(r, grouped((e.remedy, e.text) for e in r.environment_troubles)) for r in results]
    return grouped((advice, (r, texts[0])) for r, found in own for advice, texts in found.items())


def _other_given_code(results: list[Result]) -> Iterable[str]:
    """One student's edit of a given cell is told only if they lost points."""
    for line, group in grouped((r.other_code[0], r) for r in results if r.other_code).items():
        if 2 * len(group) > len(results) or any(result.points_lost for result in group):
            yield (
                f"The key's given cells differ from those in {len(group)} of {len(results)} "
                f"notebooks ({listed(result.name for result in group)}): {line}. If the key "
                "changed after it was handed out, put its given cells back and grade again."
            )


def _nobody_passes(results: list[Result]) -> Iterable[str]:
    tried = [i for r in results for i in r.items if i.kind != "written" and i.verdict != "blank"]
    for name, passes in grouped((item.name, item.score >= item.points) for item in tried).items():
        if len(passes) > 1 and not any(passes):
            yield (
                f"Nobody passes {name} in {results[0].set_name}, of {len(passes)} who answered. "
                "Check the key."
            )


def _several_editions(results: list[Result]) -> Iterable[str]:
    points = {r.edition: format_number(sum(item.points for item in r.items)) for r in results}
    if len(points) > 1:
        yield (
            f"{results[0].set_name} came in several editions: "
            + ", ".join(f"edition {n} has {points[n]} points" for n in sorted(points))
            + ". Each student is marked out of their own total, and the gradebook gets that share."
        )
