"""``ddp course grade``: run every submission, and write the grades and the feedback."""

import os
import warnings
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from ddp_lib.course import folder as course
from ddp_lib.course import marking, notebooks
from ddp_lib.course.submission import Outcome, grade_submission
from ddp_lib.errors import InputError, require
from ddp_lib.io.files import warn, write_text
from ddp_lib.io.writing import write_csv
from ddp_lib.model.numbers import positive
from ddp_lib.publish.running import own_kernel


class Row(NamedTuple):
    """A line of grades.csv. ``pending`` is the points that await marking by hand."""

    student: str
    assignment: str
    score: str
    max_score: str
    pending: str
    problem: str


def grade(folder: Path, timeout: float = 30) -> list[Row]:
    """Grade every student on each assignment that anyone has handed in. This runs their code."""
    tqdm = require("tqdm", "course").tqdm
    positive(timeout, "the timeout")
    record, sources = course.load(folder), course.assignments(folder)
    jobs = _jobs(folder, record, sources)
    with course.gradebook(folder) as book:
        _check_released(book, {name: sources[name] for _, name in jobs})
        marking.read_marks(folder, book, record)

        def run(job: tuple[str, str]) -> Outcome:
            student, name = job
            path = folder / "submitted" / student / name / sources[name].name
            seed = record.seeds.get(student, 0)
            return grade_submission(sources[name], path, seed, record.derive("hidden"), timeout)

        rows, answers = [], []
        with own_kernel(), ThreadPoolExecutor(os.cpu_count()) as pool:
            outcomes = tqdm(
                pool.map(run, jobs), "Grading", len(jobs), unit="notebook", disable=None
            )
            for (student, name), outcome in zip(jobs, outcomes, strict=True):
                if record.seeds and student not in record.seeds:
                    outcome.problems.append("not on the roster, so graded with the default seed")
                grades = _enter(book, student, name, sources[name], outcome)
                rows.append(_publish(folder, student, name, outcome, grades))
                answers += [(grade, outcome.written.get(grade.name, "")) for grade in grades]
        # Marks stay even if their submission has gone.
        answers += [
            (grade, "")
            for assignment in book.assignments
            for submission in assignment.submissions
            if (submission.student.id, assignment.name) not in jobs
            for grade in submission.notebooks[0].grades
        ]
        marking.write_marks(folder, record, answers)
    _write_grades(folder, record, rows)
    course.save(folder, record)
    return rows


def _jobs(folder: Path, record: course.Record, sources: dict[str, Path]) -> list[tuple[str, str]]:
    submitted = folder / "submitted"
    handed_in = set()
    for path in sorted(submitted.glob("[!.]*/[!.]*")):
        if path.is_dir() and path.name in sources:
            handed_in.add(path.name)
        else:
            warn(f"{path} is not an assignment's folder, and was not graded")
    if not handed_in:
        raise InputError(f"nothing to grade: put notebooks in {submitted}/STUDENT/ASSIGNMENT/")
    students = {*record.seeds, *(path.name for path in submitted.glob("[!.]*/") if path.is_dir())}
    return [(student, name) for student in sorted(students) for name in sorted(handed_in)]


def _questions(source: Path) -> dict[str, float]:
    cells = map(notebooks.marks, notebooks.read(source).cells)
    return {fields["grade_id"]: fields["points"] for fields in cells if fields.get("grade")}


def _check_released(book: Any, sources: dict[str, Path]) -> None:
    released = {
        assignment.name: {c.name: c.max_score for n in assignment.notebooks for c in n.grade_cells}
        for assignment in book.assignments
    }
    for name, source in sources.items():
        if released.get(name) != _questions(source):
            raise InputError(
                f"the questions of {name} have changed; run `ddp course release` again"
            )


def _enter(book: Any, student: str, name: str, source: Path, outcome: Outcome) -> list[Any]:
    """Put the automatic scores in the gradebook, and return its grades in the notebook's order."""
    book.update_or_create_student(student)
    with warnings.catch_warnings():  # nbgrader's use of SQLAlchemy draws a harmless one
        warnings.filterwarnings("ignore", "Object of type <Submitted")
        book.update_or_create_submission(name, student)
    grades = [book.find_grade(question, name, name, student) for question in _questions(source)]
    for entry in grades:
        entry.auto_score = entry.max_score if entry.name in outcome.passed else 0
        entry.needs_manual_grade = entry.name in outcome.written and entry.manual_score is None
    book.db.commit()
    return grades


def _publish(folder: Path, student: str, name: str, outcome: Outcome, grades: list[Any]) -> Row:
    """Write the executed notebook, for the instructor, and the student's page."""
    executed = folder / "autograded" / student / name / f"{name}.ipynb"
    executed.unlink(missing_ok=True)
    if outcome.notebook:
        notebooks.write(outcome.notebook, executed)
    row = Row(
        student,
        name,
        f"{sum(entry.score for entry in grades):g}",
        f"{sum(entry.max_score for entry in grades):g}",
        f"{sum(entry.max_score for entry in grades if entry.needs_manual_grade):g}",
        "; ".join(outcome.problems),
    )
    page = folder / "feedback" / student / name / f"{name}.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    write_text(page, _feedback(row, outcome, grades))
    return row


def _feedback(row: Row, outcome: Outcome, grades: list[Any]) -> str:
    """The points and the reason for each question. It shows no test's code."""
    lines = []
    for entry in grades:
        remark = marking.comment_on(entry)
        if entry.needs_manual_grade:
            note = "awaits marking"
        elif entry.manual_score is not None:
            note = (remark and remark.manual_comment) or "marked by hand"
        elif entry.name in outcome.passed:
            note = "passed"
        else:
            note = outcome.notes.get(entry.name, "not answered" if remark else "not run")
        cells = (entry.name, f"{entry.score:g} / {entry.max_score:g}", note)
        lines.append("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in cells) + "</tr>")
    title = escape(f"{row.assignment}: {row.student}")
    waiting = f" Another {row.pending} await marking." if row.pending != "0" else ""
    return f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>body {{font: 16px/1.5 sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em}}
td, th {{text-align: left; vertical-align: top; padding: .4em 1em; border-top: 1px solid #ccc}}
td:not(:last-child) {{white-space: nowrap}} table {{border-collapse: collapse; width: 100%}}</style>
<h1>{title}</h1>
<p><strong>{row.score} of {row.max_score} points.</strong>{waiting}</p>
<p>{escape(row.problem)}</p>
<table><tr><th>question</th><th>points</th><th>why</th></tr>{"".join(lines)}</table>
</html>
"""


def _write_grades(folder: Path, record: course.Record, rows: list[Row]) -> None:
    path = folder / "grades.csv"
    if path.exists() and (digest := sha256(path.read_bytes()).hexdigest()) != record.grades_digest:
        kept = path.replace(folder / f"grades-edited-{digest[:8]}.csv")
        warn(f"grades.csv had been edited, and is kept as {kept.name}; enter marks in marks.csv")
    write_csv(path, [Row._fields, *rows])
    record.grades_digest = sha256(path.read_bytes()).hexdigest()
