import os
import signal
import subprocess
import sys
import time

import joblib
import pytest
from support import DATA

import ddp_lib as ddp
from ddp_lib import experiments
from ddp_lib.experiments import read_grid, read_table, sweep, sweeping

GRID = {"variant": "sc", "n": [10, 30], "seeds": 3, "algorithms": ["sc-mod", "best", "ns"]}


def rows(path):
    return read_table(path).drop(columns="seconds")


@pytest.fixture
def serial(tmp_path):
    assert sweep(GRID, tmp_path / "serial.csv", workers=1, progress=False) == {
        "done": 12,
        "refused": 6,
    }
    return tmp_path / "serial.csv"


def test_rows_do_not_depend_on_the_workers(serial, tmp_path):
    sweep(GRID, tmp_path / "two.csv", workers=2, progress=False)
    assert rows(tmp_path / "two.csv").equals(rows(serial))


def test_on_a_dask_cluster(serial, tmp_path):
    from distributed import LocalCluster

    with LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address=None
    ) as cluster:
        sweep(GRID, tmp_path / "dask.csv", scheduler=cluster.scheduler_address, progress=False)
        assert cluster.scheduler.n_tasks >= 18
    assert rows(tmp_path / "dask.csv").equals(rows(serial))


@pytest.mark.parametrize("kept", [0, 20, 700])
def test_a_torn_table_resumes(serial, tmp_path, kept):
    torn = tmp_path / "torn.csv"
    torn.write_bytes(serial.read_bytes()[:kept])
    sweep(GRID, torn, workers=1, progress=False)
    assert rows(torn).equals(rows(serial)) and not sweep(GRID, torn, progress=False)


def test_a_killed_sweep_resumes_with_no_row_lost_or_repeated(cli, write):
    grid = write("variant: sc\nn: 200\nseeds: 300\nalgorithms: sc\n", "grid.yml")
    table = grid.with_suffix(".csv")
    command = [sys.executable, "-m", "ddp_lib", "sweep", grid, "--workers", "1"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and (not table.exists() or table.stat().st_size < 1000):
            time.sleep(0.005)
        process.send_signal(signal.SIGSTOP)
        assert "another sweep" in cli("sweep", grid)[2]
        process.kill()
    before = table.read_text()
    assert cli("sweep", grid, "--workers", 1)[0] == 0
    assert table.read_text().startswith(before) and list(read_table(table).seed) == list(range(300))


def test_a_failing_run_does_not_end_the_sweep(cli, write):
    grid = write("variant: sc\nn: 5\nstations: [99, 1]\n", "grid.yml")
    assert cli("sweep", grid, "--workers", 1)[0] == 1
    assert list(read_table(grid.with_suffix(".csv")).status) == ["done", "failed"]


def test_nor_does_one_that_kills_its_worker():
    class Fatal(experiments.Run):
        def instance(self):
            os._exit(1)

    first, *others = read_grid(GRID | {"algorithms": "sc"})
    statuses = [row["status"] for row in sweeping._rows(joblib, [Fatal(*first), *others], 2)]
    assert sorted(statuses) == ["done"] * 5 + ["failed"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("variant: [sc", "broken YAML"),
        ("- 1", "key: value"),
        ("variant: sc\nsize: 5", "unknown key 'size'"),
        ("variant: sc\nn: many", "n must be a whole number"),
        ("variant: sc\nn: []", "empty"),
        ("variant: sc\nn: 5\nalgorithms: ffd", "no algorithm 'ffd'"),
        ("variant: sc\nn: 5\nseeds: 99999999999", "above 1,000,000"),
    ],
)
def test_a_bad_grid_is_refused(cli, write, text, words):
    status, _, err = cli("sweep", write(text, "grid.yml"))
    assert status == 2 and words in err


def test_another_file_is_not_written_over(write):
    path = write("id,cost\n")
    with pytest.raises(ddp.InputError, match="not a sweep table"):
        sweep(GRID, path)
    assert path.read_text() == "id,cost\n"


def test_the_stored_evaluation_is_complete_and_current():
    table = read_table(DATA / "evaluation.csv")
    runs = table[list(experiments.Run._fields)].itertuples(index=False, name=None)
    assert sorted(runs) == sorted(read_grid(DATA / "evaluation.yml"))
    assert experiments.drift(table, 200) == []
    assert len(experiments.drift(table.assign(drones=table.drones + 1), 5)) == 5


def test_verdicts_follow_the_table():
    table = read_table(DATA / "evaluation.csv")
    worse = table.assign(drones=table.drones + 99 * (table.algorithm == "ns"))
    assert [experiments.verdicts(t).verdict[1] for t in (table, worse)] == [
        "holds",
        "not here",
    ]


def test_the_search_for_worst_cases_is_seeded_and_climbs():
    day = experiments.worst_case("sc", 1, 600)
    assert day == experiments.worst_case("sc", 1, 600)
    assert ddp.solve(day).drones == 1 < ddp.solve(day, "sc").drones
