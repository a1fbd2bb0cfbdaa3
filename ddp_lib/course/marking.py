"""Marks entered by hand. ``marks.csv`` and nbgrader's gradebook are kept in step."""

from pathlib import Path
from typing import Any

from ddp_lib.course.folder import Record
from ddp_lib.errors import InputError
from ddp_lib.io.headers import Schema
from ddp_lib.io.sources import Options
from ddp_lib.io.table import open_table
from ddp_lib.io.writing import write_csv

COLUMNS = ("student", "assignment", "question", "max_points", "points", "comment", "answer")
_FIELDS = ("student", "assignment", "question", "points", "comment")
_SCHEMA = Schema("mark", dict.fromkeys(_FIELDS, ""), _FIELDS[:4])


def _text(cell: object) -> str:
    return str(cell or "").strip().removeprefix("'")  # the ' that kept it from being a formula


def read_marks(folder: Path, book: Any, record: Record) -> None:
    """Copy what was changed in marks.csv to the gradebook: all of it, or with an error none."""
    from nbgrader.api import MissingEntry

    if not (folder / "marks.csv").exists():
        return
    table = open_table(folder / "marks.csv", _SCHEMA, "marks", Options(), ["points"])
    keys = zip(*(table.read(name, _text) for name in _FIELDS[:3]), strict=True)
    scores = table.read("points", lambda cell: float(table.number(cell)), optional=True)
    changes = []
    for n, ((student, assignment, question), score, comment) in enumerate(
        zip(keys, scores, map(_text, table.cells("comment")), strict=True)
    ):
        try:
            grade = book.find_grade(question, assignment, assignment, student)
        except MissingEntry:
            table.complain(n, f"{student} has no question {question} in {assignment}")
            continue
        if score is not None and not 0 <= score <= grade.max_score:
            table.complain(n, f"points {score:g} must be between 0 and {grade.max_score:g}")
        elif [_plain(score), comment] != record.marks.get(_key(grade), ["", ""]):
            changes.append((grade, score, comment))
    if table.problems():
        raise InputError(table.problems())
    for grade, score, comment in changes:
        grade.manual_score = score
        if remark := comment_on(grade):
            remark.manual_comment = comment or None
    book.db.commit()


def write_marks(folder: Path, record: Record, grades: list[tuple[Any, str]]) -> None:
    """A row for each (grade, written answer) that awaits a mark or has one."""
    rows: list[Any] = [COLUMNS]
    record.marks = {}
    for grade, answer in grades:
        remark = comment_on(grade)
        entry = [_plain(grade.manual_score), (remark and remark.manual_comment) or ""]
        if answer or any(entry):
            record.marks[_key(grade)] = entry
            rows.append(
                (*_key(grade).split("/", 2), _plain(grade.max_score), *entry, answer[:5000])
            )
    write_csv(folder / "marks.csv", rows)


def comment_on(grade: Any) -> Any:
    """The gradebook's comment on a written question; a test has none."""
    return next((c for c in grade.notebook.comments if c.name == grade.name), None)


def _key(grade: Any) -> str:
    return f"{grade.student.id}/{grade.assignment.name}/{grade.name}"


def _plain(score: float | None) -> str:
    return "" if score is None else f"{score:g}"
