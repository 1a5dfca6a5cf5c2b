"""Random jobs that combine every feature. SORTIE_ORACLE_SEEDS=FIRST-LAST runs other seeds."""

import os
import re

import pytest
from oracle.files import read_folder
from oracle.jobs import REAL_TERRAIN, make_job
from oracle.judge import Judge

FIRST, LAST = map(int, os.environ.get("SORTIE_ORACLE_SEEDS", "0-39").split("-"))


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_a_random_job_is_safe_on_every_flight_that_its_files_can_cause(seed, tmp_path):
    job = make_job(seed, tmp_path, is_real=seed >= 1000 and REAL_TERRAIN.exists())
    assert Judge(job, tmp_path).faults()[:5] == []


@pytest.mark.parametrize(
    ("pattern", "spoilt", "fault"),
    [
        (r"\t[\d.]+\t1\n", r"\t3\t1\n", "over the ground"),
        (r"\t2500\t", r"\t2501\t", "not filmed"),
        (r"RTL_ALT_M,.*", "RTL_ALT_M,1", "a straight Return"),
        (r"BATT_FS_LOW_ACT,6", "BATT_FS_LOW_ACT,2", "along waypoints"),
    ],
)
def test_the_oracle_finds_a_spoilt_file(pattern, spoilt, fault, tmp_path):
    judge = Judge(make_job(3, tmp_path, "ardupilot"), tmp_path)
    for path in [*tmp_path.glob("out/*.waypoints"), *tmp_path.glob("out/*.param")]:
        path.write_text(re.sub(pattern, spoilt, path.read_text()))
    judge.sorties = read_folder(tmp_path / "out", judge.world.plane)
    assert any(fault in found for found in judge.faults())
