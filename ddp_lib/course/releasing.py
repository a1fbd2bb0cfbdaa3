"""``ddp course release``: an nbgrader course, and the students' copies."""

import logging
import re
import shutil
from pathlib import Path

from ddp_lib.course import folder as course
from ddp_lib.course import notebooks
from ddp_lib.errors import InputError, require
from ddp_lib.io.files import PathLike, write_text
from ddp_lib.io.headers import Schema
from ddp_lib.io.sources import Options
from ddp_lib.io.table import open_table
from ddp_lib.publish.project import current

ROSTER = Schema(
    "student", {"id": "student studentid studentnumber username login user name"}, ("id",)
)
_CONFIG = f"""c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "{course.COURSE_ID}"
"""


def release(folder: Path, roster: PathLike | None = None) -> None:
    """Start a course from the book's assignments, or release an existing one's sources again.

    Sources, submissions, marks and the seeds of students already enrolled are left as they are.
    """
    require("nbgrader", "course")
    students = _read_roster(roster) if roster else []
    if not (folder / "course.json").exists():
        _start(folder)
    record = course.load(folder)
    for student in students:
        record.seeds.setdefault(student, record.derive(f"student/{student}"))
    course.save(folder, record)
    with course.gradebook(folder) as book:
        for student in record.seeds:
            book.update_or_create_student(student)
            (folder / "submitted" / student).mkdir(parents=True, exist_ok=True)
    for name in course.assignments(folder):
        _generate(folder, name)
        if record.seeds:
            _personalise(folder / "release", name, record.seeds)


def _read_roster(path: PathLike) -> list[str]:
    table = open_table(path, ROSTER, "students", Options(), ())
    seen = set()
    for record, student in enumerate(table.ids):
        if student and not re.fullmatch(r"\w(?:[\w .@'-]{0,98}\w)?", student):
            table.complain(record, "the id names a folder: use letters, digits and . _ - @")
        elif student.casefold() in seen and table.is_sound(record):
            table.complain(record, "the id differs from an earlier one only in case")
        seen.add(student.casefold())
    if table.problems() or not table.ids:
        raise InputError(table.problems() or f"{path}: the roster lists no student")
    return table.ids


def _start(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(p.is_dir() for p in folder.iterdir())):
        raise InputError(f"{folder}: this is neither a course nor a new folder")
    for path in sorted((current() / "notebooks" / "assignments").glob("*.ipynb")):
        notebooks.write(notebooks.read(path), folder / "source" / path.stem / path.name)
    (folder / "submitted").mkdir()
    write_text(folder / "nbgrader_config.py", _CONFIG)
    course.save(folder, course.Record())


def _generate(folder: Path, name: str) -> None:
    """nbgrader strips the solutions and hidden tests, and records the cells in its gradebook."""
    from nbgrader.converters import GenerateAssignment, NbGraderException
    from nbgrader.coursedir import CourseDirectory

    place = CourseDirectory(
        root=str(folder.resolve()), assignment_id=name, course_id=course.COURSE_ID
    )
    log = logging.Logger("nbgrader", logging.ERROR)
    try:
        GenerateAssignment(coursedir=place, force=True, log=log).start()
    except NbGraderException as error:
        raise InputError(f"nbgrader could not release {name}: {error}") from None


def _personalise(release: Path, name: str, seeds: dict[str, int]) -> None:
    """Give each student the copy with their own seed as its papermill parameter."""
    from papermill.iorw import load_notebook_node
    from papermill.parameterize import parameterize_notebook

    shared = release / name
    if name in seeds:
        raise InputError(f"the student id {name} is also an assignment's name")
    plain = load_notebook_node(str((shared / f"{name}.ipynb").resolve()))
    for student, seed in seeds.items():
        shutil.copytree(shared, release / student / name, dirs_exist_ok=True)
        personal = parameterize_notebook(plain, {"seed": seed}, comment="Your own instances")
        notebooks.write(personal, release / student / name / f"{name}.ipynb")
    shutil.rmtree(shared)
