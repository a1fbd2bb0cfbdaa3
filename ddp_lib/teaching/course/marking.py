"""Marks entered by hand. ``marks.csv`` and nbgrader's gradebook are kept in step.

A question of one student is known by its *key*, ``student/assignment/question``.
"""

import warnings
from pathlib import Path
from typing import Any
from unicodedata import normalize

from ddp_lib.errors import InputError
from ddp_lib.io.tables.schemas import Schema
from ddp_lib.io.tables.sources import Options
from ddp_lib.io.tables.table import open_table
from ddp_lib.io.writing import write_csv
from ddp_lib.teaching.course.folder import Record
from ddp_lib.teaching.course.submission import Outcome
from ddp_lib.teaching.publish import notebooks

COLUMNS = ("student", "assignment", "question", "max_points", "points", "comment", "answer")
COLUMNS_OF_THE_PAST = ("old_points", "old_comment", "old_answer")
_FIELDS = ("student", "assignment", "question", "points", "comment", "answer")
_SCHEMA = Schema("mark", dict.fromkeys(_FIELDS, ""), _FIELDS[:4])
_MOST_TEXT = 5000  # characters of an answer in marks.csv


class Marks:
    """The gradebook's grades by key, fetched at once. Changes last from :meth:`save`."""

    def __init__(self, folder: Path, book: Any, record: Record) -> None:
        self._folder, self._book, self._record = folder, book, record
        self._fetch()
        shown = self._read()
        for key in self._remarks.keys() - record.answers.keys():
            if (answer := self._answer_in_older_course(key, shown)) is not None:
                record.answers[key] = answer

    def _fetch(self) -> None:
        from nbgrader import api

        def by_key(kind: Any) -> dict[str, Any]:
            names = api.SubmittedAssignment.student_id, api.Assignment.name, api.BaseCell.name
            query = (
                self._book.db.query(kind, *names)
                .join(api.BaseCell, api.BaseCell.id == kind.cell_id)
                .join(api.SubmittedNotebook, api.SubmittedNotebook.id == kind.notebook_id)
                .join(api.SubmittedNotebook.assignment)
                .join(api.SubmittedAssignment.assignment)
            )
            return {"/".join(key): entry for entry, *key in query}

        self.grades = by_key(api.Grade)
        # nbgrader has a place for a comment on a written question, but not on a test.
        self._remarks = {k: c for k, c in by_key(api.Comment).items() if k in self.grades}

    def enrol(self, works: list[str]) -> None:
        """Make room in the gradebook for each ``student/assignment``."""
        known = {key.rpartition("/")[0] for key in self.grades}
        new = [work.split("/") for work in works if work not in known]
        for student, name in new:
            self._book.update_or_create_student(student)
            with warnings.catch_warnings():  # nbgrader's use of SQLAlchemy draws a harmless one
                warnings.filterwarnings("ignore", "Object of type <Submitted")
                self._book.update_or_create_submission(name, student)
        if new:
            self._fetch()

    def comment(self, key: str) -> str:
        """The instructor's comment on a question."""
        if key in self._remarks:
            return str(self._remarks[key].manual_comment or "")
        return self._record.comments.get(key, "")

    def score(self, key: str) -> float:
        """The mark if there is one, else the automatic score."""
        grade = self.grades[key]
        return float((grade.auto_score or 0) if grade.manual_score is None else grade.manual_score)

    def is_written(self, key: str) -> bool:
        """Whether the question is for marking by hand, and not a test."""
        return key in self._remarks

    def _set(self, key: str, points: float | None, comment: str) -> None:
        self.grades[key].manual_score = points
        if key in self._remarks:
            self._remarks[key].manual_comment = comment or None
        else:
            self._record.comments[key] = comment

    def _read(self) -> dict[str, str]:
        """Take what was changed in marks.csv: all, or with an error none. Gives its answers."""
        if not (self._folder / "marks.csv").exists():
            return {}
        table = open_table(self._folder / "marks.csv", _SCHEMA, "marks", Options(), ["points"])
        names = zip(*(table.read(name, _text) for name in _FIELDS[:3]), strict=True)
        spelt = {normalize("NFC", key): key for key in self.grades}  # accents have two encodings
        typed = ("/".join(part or "" for part in parts) for parts in names)
        keys = [k if k in self.grades else spelt.get(normalize("NFC", k), k) for k in typed]
        scores = table.read("points", lambda cell: float(table.number(cell)), optional=True)
        comments, changes = map(_text, table.cells("comment")), {}
        for n, (key, score, comment) in enumerate(zip(keys, scores, comments, strict=True)):
            before = self._record.marks.get(key, ["", ""])
            if key not in self.grades:
                table.complain(n, f"there is no question {key}")
            elif score is not None and not 0 <= score <= (most := self.grades[key].max_score):
                table.complain(n, f"points {score:g} must be between 0 and {most:g}")
            elif "comment" in table.columns and [_plain(score), comment] != before:
                changes[key] = score, comment
            elif _plain(score) != before[0]:  # deleting the column deletes no comment
                changes[key] = score, self.comment(key)
        if table.problems():
            raise InputError(table.problems())
        for key, (score, comment) in changes.items():
            self._set(key, score, comment)
            if score is not None or not self.is_written(key):
                self._record.earlier.pop(key, None)
        shown = zip(keys, map(_text, table.cells("answer")), strict=True)
        return {key: answer for key, answer in shown if answer}

    def _answer_in_older_course(self, key: str, shown: dict[str, str]) -> str | None:
        """Version 0.1 kept no record of what a mark was given for, but left these two traces."""
        student, name, question = key.split("/", 2)
        executed = self._folder / "autograded" / student / name / f"{name}.ipynb"
        if self.grades[key].manual_score is None:
            return None
        for cell in notebooks.read(executed).cells if executed.exists() else ():
            if notebooks.marks(cell).get("grade_id") == question:
                return "" if cell.source.strip() == notebooks.UNANSWERED else str(cell.source)
        return shown.get(key)

    def enter(self, key: str, outcome: Outcome) -> list[str]:
        """Enter a question's outcome, and return what the instructor should know."""
        grade, question, record = self.grades[key], key.split("/", 2)[2], self._record
        grade.auto_score = grade.max_score if question in outcome.passed else 0
        if outcome.code:  # marks stay if their submission has gone
            self._follow(
                key, outcome.written.get(question, "") if self.is_written(key) else outcome.code
            )
        unmarked = grade.manual_score is None
        grade.needs_manual_grade = question in outcome.written and unmarked
        if key not in record.earlier or unmarked != self.is_written(key):
            return []
        if unmarked:
            return [f"{question} has changed since it was marked"]
        return [f"the overruling mark on {question} was given for earlier code"]

    def _follow(self, key: str, answer: str) -> None:
        """Set a mark aside when its answer changes, and bring it back if that answer returns."""
        record, points = self._record, self.grades[key].manual_score
        before, record.answers[key] = record.answers.get(key, answer), answer
        if before.split() == answer.split():
            return
        old, marked = record.earlier.get(key), [points, self.comment(key), before]
        if old and old[2].split() == answer.split():
            del record.earlier[key]
            if self.is_written(key):
                self._set(key, old[0], old[1])
        elif self.is_written(key) and (points is not None or self.comment(key)):
            record.earlier[key] = marked
            self._set(key, None, "")
        elif points is not None:
            record.earlier.setdefault(key, marked)

    def save(self, order: list[str]) -> None:
        """Write the gradebook, and a row of marks.csv for each mark that is given or awaited."""
        record = self._record
        rows: list[Any] = [COLUMNS + COLUMNS_OF_THE_PAST]
        record.marks = {}
        for key in dict.fromkeys([*filter(self.grades.get, order), *sorted(self.grades)]):
            grade, written = self.grades[key], self.is_written(key)
            entry = [_plain(grade.manual_score), self.comment(key)]
            answer = record.answers.get(key, "")[:_MOST_TEXT] * written
            points, comment, old = (written and record.earlier.get(key)) or (None, "", "")
            past = _plain(points), comment, old[:_MOST_TEXT]
            if answer or any(entry) or any(past):
                record.marks[key] = entry
                rows.append((*key.split("/", 2), _plain(grade.max_score), *entry, answer, *past))
        write_csv(self._folder / "marks.csv", rows)
        self._book.db.commit()


def _text(cell: object) -> str:
    return str(cell or "").strip().removeprefix("'")  # the ' that kept it from being a formula


def _plain(score: float | None) -> str:
    return "" if score is None else f"{score:g}"
