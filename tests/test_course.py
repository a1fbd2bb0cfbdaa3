"""Whole rounds of release and grading, on real kernels."""

import csv
import json
import os
import shutil

import pytest
from support import ROOT

from ddp_lib.course import folder
from ddp_lib.course.notebooks import marks, read, write

NAME = "a2-colouring"


def submit(course, student, name=NAME, *, solved=True, edit=None):
    """The student's released copy, with the reference answers and an (id, source) edit."""
    personal = course / "release" / student
    notebook = read(
        (personal if personal.exists() else course / "release") / name / f"{name}.ipynb"
    )
    answers = {
        marks(c)["grade_id"]: c.source
        for c in read(course / "source" / name / f"{name}.ipynb").cells
        if solved and marks(c).get("solution")
    }
    answers |= dict([edit] if edit else [])
    for cell in notebook.cells:
        cell.source = answers.get(marks(cell).get("grade_id"), cell.source)
    notebook.cells = [cell for cell in notebook.cells if cell.source is not None]
    path = course / "submitted" / student / name / f"{name}.ipynb"
    write(notebook, path)
    return path


def rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_every_assignment_with_a_roster(cli, write, tmp_path):
    course = tmp_path / "my cöurse"
    assert (
        cli("course", "release", course, "--roster", write("Name;Student ID\nA;007\nB;008\n"))[0]
        == 0
    )
    seeds = json.loads((course / "course.json").read_text())["seeds"]
    assert len(set(seeds.values())) == 2
    names = list(folder.assignments(course))
    for name in names:
        text = (course / "release" / "007" / name / f"{name}.ipynb").read_text()
        assert (
            f"seed = {seeds['007']}" in text and "BEGIN" not in text and "checks.fresh" not in text
        )
        path = submit(course, "007", name)
    path.write_text(
        path.read_text()
        .replace(f"seed = {seeds['007']}", "seed = 1")
        .replace("plot.intervals(day);", "print('seed is', seed)")
    )
    status, _, err = cli("course", "grade", course, "--timeout", 120)
    assert status == 0 and len(err.splitlines()) == 6  # a note for each missing notebook
    found = [
        (r["student"], r["score"], r["max_score"], r["pending"], r["problem"])
        for r in rows(course / "grades.csv")
    ]
    assert found == [("007", "16", "20", "4", "")] * 6 + [
        ("008", "0", "20", "0", f"{n}.ipynb is missing") for n in names
    ]
    assert (
        f"seed is {seeds['007']}" in (course / "autograded" / "007" / name / path.name).read_text()
    )


@pytest.fixture
def course(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", os.defpath)  # as when the environment is not activated
    assert cli("course", "release", tmp_path / "c")[0] == 0
    return tmp_path / "c"


def test_trouble_costs_only_its_own_submission(cli, course):
    hide_errors = (
        "get_ipython().showtraceback = lambda *a, **k: 0\nchecks.expect = checks.require = print"
    )
    submit(course, "untouched", solved=False)
    submit(
        course,
        "loop",
        edit=("busiest", "def busiest(deliveries):\n    while True: print('x' * 999)"),
    )
    submit(course, "crash", edit=("pack", "import os; os._exit(0)"))
    submit(course, "edited", edit=("omega", "pass"))
    submit(course, "deleted", edit=("colouring", None))
    submit(course, "sly", solved=False, edit=("busiest", hide_errors))
    submit(course, "corrupt").write_text('{"cells": [')
    status, _, err = cli("course", "grade", course, "--timeout", 12)
    grades = {row["student"]: row for row in rows(course / "grades.csv")}
    scores = {
        "untouched": 0,
        "loop": 13,
        "crash": 8,
        "edited": 13,
        "deleted": 11,
        "sly": 0,
        "corrupt": 0,
    }
    assert status == 0 and {student: int(row["score"]) for student, row in grades.items()} == scores
    assert grades["untouched"]["pending"] == "0"
    for student, words in {
        "loop": "ran past",
        "crash": "crashed",
        "edited": "edited",
        "deleted": "deleted",
        "corrupt": "corrupt",
    }.items():
        assert words in grades[student]["problem"] and student in err
    assert (
        "busiest is not written yet"
        in (course / "feedback" / "untouched" / NAME / f"{NAME}.html").read_text()
    )


def test_marks_entered_by_hand_are_kept(cli, course):
    submit(course, "s1")
    cli("course", "grade", course)
    header = "student;assignment;question;points;comment\n"
    (course / "marks.csv").write_text(f"{header}s1;{NAME};why_omega;9;\n")
    assert cli("course", "grade", course)[0] == 2
    (course / "marks.csv").write_text(f"{header}s1;{NAME};why_omega;1,5;<b>nearly\n")
    with folder.gradebook(course) as book:
        book.find_grade("price_of_colouring", NAME, NAME, "s1").manual_score = 2
        book.db.commit()
    (course / "grades.csv").write_text("my own notes")
    for _ in range(2):
        assert cli("course", "grade", course)[0] == cli("course", "release", course)[0] == 0
        assert [(row["score"], row["pending"]) for row in rows(course / "grades.csv")] == [
            ("19.5", "0")
        ]
    assert "&lt;b&gt;nearly" in (course / "feedback" / "s1" / NAME / f"{NAME}.html").read_text()
    assert [path.read_text() for path in course.glob("grades-edited-*")] == ["my own notes"]


@pytest.mark.parametrize("roster", ["id\n../x\n", "id\na\nA\n", "id\n", "age\n3\n"])
def test_a_bad_roster_makes_no_course(cli, write, tmp_path, roster):
    assert cli("course", "release", tmp_path / "c", "--roster", write(roster))[0] == 2
    assert not (tmp_path / "c").exists()


def test_a_stored_course_still_grades(cli, tmp_path):
    shutil.unpack_archive(ROOT / "tests" / "stored" / "course-1.zip", tmp_path)
    assert cli("course", "grade", tmp_path)[0] == 0
    assert [(row["score"], row["pending"]) for row in rows(tmp_path / "grades.csv")] == [
        ("17.5", "2")
    ]
