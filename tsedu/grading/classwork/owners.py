"""Find the student that each submission belongs to. If that is unclear, the mark is held back.

The evidence, best first: a row of owners.csv; a group in Moodle's worksheet; an uploader who is on
the class list; the ID typed in the notebook. A file's name alone is not enough.
"""

import collections
import re
from pathlib import Path

from tsedu.grading.classwork.results import Result, Sender, Student
from tsedu.grading.classwork.roster import ID_HEADINGS, Roster, id_key
from tsedu.grading.classwork.submissions import sender_of
from tsedu.grading.classwork.tables import grouped, read_rows, text_key
from tsedu.grading.errors import GradingError

COLUMNS = {"work": ["group", "groupname", "team", "file"], "student": ID_HEADINGS}


def assign_owners(results: list[Result], roster: Roster, mapping: Path) -> list[str]:
    """Set each result's `sender`, `owners` and `held`, and return warnings."""
    _set_senders(results, roster)
    given, warnings = _read_mapping(mapping, results, roster)
    typed = [_typed_students(r, roster) for r in results if r.student and r.file not in given]
    lists_typed_ids = 2 * sum(map(bool, typed)) >= len(typed)  # it may use another kind of ID
    platforms = {student.platform for student in roster.students}
    unproven = []
    for result in results:
        sender, uploader = result.sender, _uploader(result, roster)
        found, members = _typed_students(result, roster), _group_members(sender, roster)
        named = roster.find(sender.name, "name")
        result.held = ""
        result.owners = given.get(result.file) or members or ([uploader.ids[0]] if uploader else [])
        is_listed = result.file in given
        sender.is_group = sender.platform == "moodle" and bool(members or (is_listed and not named))
        if members and not is_listed:
            if outsiders := [student for student in found if student.ids[0] not in members]:
                result.held = f"{_names(outsiders)}, whose ID is in it, is not in {sender.name}"
            continue
        if uploader and sender.platform == "moodle" and not (uploader in named or is_listed):
            warnings.append(
                f"The work of {sender.name} counts only for {result.student}, whose ID is in it. "
                f"If that is a group, list its members in {mapping.name}."
            )
        is_joint = bool(found) and not roster.find(result.student)
        if is_listed or (uploader and not is_joint and (uploader in found or not result.student)):
            continue
        unproven.append(result)
        if is_joint:
            result.held = f"it has the IDs of {_names(found)}; list each in {mapping.name}"
        elif uploader and (found or lists_typed_ids):
            whose = f"that of {_names(found[:1])}" if found else "nobody's"
            result.held = f"{sender.name} uploaded it, but the ID {result.student} is {whose}"
        elif not uploader and sender.platform in platforms and sender.id.isdecimal():
            result.held = f"{sender.name} ({sender.id}) is a group, or not in the class list"
        elif not uploader and len(found) > 1:
            result.held = f"several students have the ID {result.student}"
        elif not uploader and result.student:
            result.owners = [roster.main_id(result.student)]

    # If several submissions use one ID, hold back those whose owner is not confirmed.
    claims = collections.defaultdict(set)
    for result in results:
        for name in [*result.owners, result.student] if not result.held else []:
            claims[result.set_name, id_key(name)].add(result.sender.id or result.file)
    for result in unproven:
        names = filter(None, [*result.owners, result.student])
        if not result.held and any(len(claims[result.set_name, id_key(n)]) > 1 for n in names):
            result.held = f"another submission also claims to be by {result.student}"
    # All notebooks without an ID have the same numbers, so one could be a copy of another.
    no_id = [result for result in results if not (result.student or result.refusal)]
    for result in no_id:
        senders = {r.sender.id or r.file for r in no_id if r.set_name == result.set_name}
        if len(senders) > 1 and result.owners and not (result.by_rubric or result.file in given):
            result.held = "it has no ID, and so the same numbers as another submission"
    has_names = any(student.names for student in roster.students)
    lacks_names = not has_names and any(r.sender.name and r.student for r in unproven)
    if lacks_names or (platforms - {""} and not lists_typed_ids):
        warnings.append(
            "The IDs that students typed could not be checked against who uploaded them. Grade "
            "with a --roster that has both names and those IDs."
        )
    return warnings


def _typed_students(result: Result, roster: Roster) -> list[Student]:
    """Return the students who have the typed ID or, if it is a list, each of its IDs."""
    parts = [roster.find(part) for part in re.split(r"[\s,;&+/]+|\band\b", result.student)]
    several = list({found[0].ids[0]: found[0] for found in parts if len(found) == 1}.values())
    return roster.find(result.student) or (several if len(several) > 1 else [])


def _names(students: list[Student]) -> str:
    return " and ".join((student.names or student.ids)[0] for student in students)


def _group_members(sender: Sender, roster: Roster) -> list[str]:
    """Return the students whose group in a Moodle worksheet has this sender's name."""

    def as_in_file_name(name: str) -> list[str]:
        return re.sub(r"""[&<>"`|':\\/*?]""", "", name).replace("_", " ").split()

    name = as_in_file_name(sender.name) if sender.platform == "moodle" else []
    return [s.ids[0] for s in roster.students if name and name in map(as_in_file_name, s.groups)]


def _uploader(result: Result, roster: Roster) -> Student | None:
    """Return the student who uploaded a file, or None if the class list does not confirm one.

    On a platform's own list, the user number must match, and so must the name or the typed ID.
    """
    sender = result.sender
    named = roster.find(sender.name, "name")
    if not roster.students or not roster.students[0].platform:
        return named[0] if len(named) == 1 else None
    numbered = roster.find(sender.id, sender.platform)
    return next((s for s in numbered if s in named or s in roster.find(result.student)), None)


def _set_senders(results: list[Result], roster: Roster) -> None:
    """Set each `sender` from its file name. Canvas names count only inside a Canvas download."""
    folders = collections.defaultdict(list)
    for result in results:
        claim = sender_of(result.file)
        result.sender = sender = claim if claim.platform else result.sender
        folders[result.file.rpartition(sender.entry or Path(result.file).name)[0]].append(result)
    has_list = any(student.platform == "canvas" for student in roster.students)
    for group in folders.values():
        claims = [r for r in group if r.sender.entry and r.sender.platform == "canvas"]
        claims = [result for result in claims if result.sender.id.isdecimal()]  # not anonymous
        # A download has about as many uploaders, and attachments, as it has students.
        files = {_attachment_id(r) for r in claims if _attachment_id(r) != r.student}
        uploaders = min(len({result.sender.id for result in claims}), len(files))
        is_download = 2 * uploaders > len({result.student or result.file for result in group})
        if has_list:  # Canvas's own list shows whether the uploaders' numbers are real
            is_download &= any(roster.find(result.sender.id, "canvas") for result in claims)
            is_download |= any(_uploader(result, roster) for result in claims)
        for result in [] if is_download else claims:
            result.sender = Sender()


def _attachment_id(result: Result) -> str:
    match = re.search(rf"_{result.sender.id}_(\d+)_", result.sender.entry)
    return match[1] if match else result.file


def _read_mapping(
    path: Path, results: list[Result], roster: Roster
) -> tuple[dict[str, list[str]], list[str]]:
    """Read owners.csv. Return the students that it lists for each file, and warnings."""
    given: dict[str, list[str]] = {}
    warnings = []
    names = [(r, [r.file, r.sender.name, r.student, *r.file.split("/")]) for r in results]
    labels = grouped((label, r) for r, own in names for label in set(map(text_key, own)))
    for row in read_rows(path, COLUMNS, ["work"], ["student"]):
        work, student = row["work"], roster.main_id(row["student"])
        if not work:  # an exported list has the students who are in no group too
            continue
        if not student:
            raise GradingError(f"{row.place}: name the student whose work {work} is.")
        found = [r for r in results if r.file == work] or labels.get(text_key(work), [])
        if len({result.sender.id or result.student for result in found}) > 1:
            raise GradingError(
                f"{row.place}: {work} fits several uploads. Give the whole file name."
            )
        if not found:
            warnings.append(f"{row.place} was not used: no file or group is called {work}.")
        elif roster.students and len(roster.find(student)) != 1:
            warnings.append(f"{row.place}: {student} is not one student of the class list.")
        for result in found:
            given[result.file] = list(dict.fromkeys([*given.get(result.file, []), student]))
    return given, warnings


def results_of(student_id: str, results: list[Result], roster: Roster) -> list[Result]:
    """Return a student's results or, if there are none, those of unknown owner with their ID."""
    wanted = {id_key(roster.main_id(student_id)), id_key(student_id)} - {""}
    own = [result for result in results if wanted & set(map(id_key, result.owners))]
    unchecked = [r for r in results if not (r.held and r.owners) and id_key(r.student) in wanted]
    return own or unchecked
