"""The project as a user gets it: in a new environment, away from the checkout."""

import subprocess
import sys

import pytest
from support import ROOT

pytestmark = pytest.mark.wheel


def test_the_wheel(tmp_path):
    home = tmp_path / "an énv"
    home.mkdir()

    def run(*command, status=0):
        done = subprocess.run(command, cwd=home, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT)
    (wheel,) = home.glob("*.whl")
    run(sys.executable, "-m", "venv", "env")
    pip, ddp = home / "env" / "bin" / "pip", home / "env" / "bin" / "ddp"

    run(pip, "install", wheel)
    assert "pandas" not in run(pip, "list")
    run(ddp, "init", "my bóok")
    day = "my bóok/data/example-sc.json"
    assert "optimal" in run(ddp, "solve", day, "-o", "plán.xlsx")
    assert '".[plot]"' in run(ddp, "solve", day, "--plot", "day.png", status=2)
    assert '".[book]"' in run(ddp, "book", "my bóok", status=2)
    assert '".[course]"' in run(ddp, "course", "grade", "c", status=2)

    run(pip, "install", "--no-compile", f"{wheel}[book]")
    assert "index.html" in run(ddp, "book", "my bóok")
