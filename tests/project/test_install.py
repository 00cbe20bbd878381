"""loopan as a user gets it: installed, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = (file.parent.relative_to(ROOT) for file in (ROOT / "loopan").rglob("__init__.py"))
    assert set(listed) == {"loopan.motifs", *(".".join(folder.parts) for folder in folders)}


@pytest.mark.slow
def test_commands_run_from_a_wheel_and_from_git(tmp_path):
    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, encoding="utf-8")

    run("git", "clone", "--quiet", ROOT, "clone")
    run(sys.executable, "-m", "build", "--outdir", "dist", "clone")
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    tracked = run("git", "-C", "clone", "ls-files", "loopan").split()
    assert set(tracked) <= set(zipfile.ZipFile(wheel).namelist())

    venv.create(tmp_path / "env", with_pip=True)
    pip, loopan = tmp_path / "env/bin/pip", tmp_path / "env/bin/loopan"
    for source in (wheel, f"git+{(tmp_path / 'clone').as_uri()}"):
        run(pip, "install", "--quiet", source)
        assert len(json.loads(run(loopan, "tables", "--format", "json"))["models"]) == 94
        assert json.loads(run(loopan, "ode", "equilibria", "tritrophic", "-f", "json"))[
            "equilibria"
        ]
        run(loopan, "report", "1I-3-D", "--output", "report.html")
        assert "<svg" in (tmp_path / "report.html").read_text(encoding="utf-8")
        run(pip, "uninstall", "--quiet", "--yes", "loopan")


@pytest.mark.slow
def test_commands_need_no_home_and_write_nothing_beside_the_package(tmp_path):
    """A file in a folder's place cannot be written into, even by root."""
    site, home = tmp_path / "site", tmp_path / "home"
    for folder in "loopan", "motifs":
        shutil.copytree(ROOT / folder, site / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for package in site.rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    home.touch()
    before = set(site.rglob("*"))
    kept = {key: os.environ[key] for key in ("PATH", "SYSTEMROOT") if key in os.environ}
    environment = kept | {"HOME": str(home), "USERPROFILE": str(home), "PYTHONPATH": str(site)}
    for command in (
        "simulate 1I-3-D --draws 1000",
        "diagnose 1I-3-D",
        "ode lyapunov antipredator",
        "plot 1I-3-D --output weights.png",
        "report 1I-3-D --output report.html",
    ):
        line = [sys.executable, "-m", "loopan", *command.split()]
        run = subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
    assert set(site.rglob("*")) == before
