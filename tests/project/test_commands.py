"""Commands are regular: each has help with an example, and a function that mirrors it."""

import inspect
import re
import shlex
import subprocess
import sys

import pytest
import typer

import loopan
from loopan.cli import application
from loopan.cli.overview import GROUPS

GROUP = typer.main.get_command(application())
COMMANDS = {
    **{(name,): command for name, command in GROUP.commands.items() if name != "ode"},
    **{("ode", name): command for name, command in GROUP.commands["ode"].commands.items()},
}
# In Python, `load` takes the options for reading, and a result's methods those for writing.
READING = {"rows", "self_limit", "types", "sheet", "feeding", "mixed_as_unknown", "encoding"}
WRITING = {
    "format",
    "output",
    "table",
    "standalone",
    "claims_only",
    "picture",
    "width",
    "greyscale",
}
each_command = pytest.mark.parametrize("path", COMMANDS, ids=" ".join)


def examples(path):
    lines = COMMANDS[path].help.replace("\\\n", "").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.strip().startswith("loopan ")]


@each_command
def test_help_has_an_example_and_a_summary_that_fits(path, cli):
    assert tuple(examples(path)[0][: len(path)]) == path
    assert "Example" in cli(*path, "--help").out
    assert "..." not in cli(*path[:-1], "--help").out.partition("Commands:")[2]


def test_the_help_lists_every_command_once_under_its_purpose(cli):
    listed = re.findall(r"^  ([a-z]+)  ", cli("--help").out.partition("Commands:")[2], re.MULTILINE)
    assert sorted(listed) == sorted(GROUP.commands)
    assert all(f"\n {heading}\n" in cli("--help").out for heading in GROUPS)


@each_command
def test_a_function_of_the_same_name_takes_the_same_options(path):
    *group, name = path
    function = getattr(loopan.ode if group else loopan, "load" if name == "info" else name)
    first = 1 if name == "info" else 0  # what `load` loads is its source
    keywords = set(list(inspect.signature(function).parameters)[first:])
    options = {parameter.name for parameter in COMMANDS[path].params[first:]}
    assert keywords - READING - WRITING == options - READING - WRITING


@pytest.mark.parametrize("arguments", [["--help"], ["tables"], ["stability", "a *-> b; a -* a"]])
def test_quick_commands_load_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "loopan", *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "loopan.cli" in loaded
    heavy = {"llvmlite", "numpy", "scipy", "sympy", "pandas", "matplotlib", "networkx"}
    assert not loaded & heavy


@pytest.mark.slow
@pytest.mark.parametrize("path", [x for x in COMMANDS if x != ("edit",)], ids=" ".join)  # it serves
def test_the_examples_in_the_help_run(path, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for example in examples(path):
        outcome = cli(*example)
        assert outcome.status == 0, outcome.err
        assert outcome.out or any(tmp_path.iterdir())


def test_a_missing_output_folder_is_refused_before_any_work(cli, tmp_path):
    outcome = cli("stability", "no-such-model.toml", "--output", tmp_path / "missing" / "out.txt")
    assert outcome.status == 2
    assert "there is no folder" in outcome.err


def test_text_is_not_saved_under_the_suffix_of_another_format(cli, tmp_path):
    assert "writes no .xlsx" in cli("stability", "1I-2-D", "--output", tmp_path / "out.xlsx").err
    assert not any(tmp_path.iterdir())


def test_the_output_never_replaces_the_store(cli, tmp_path):
    file = tmp_path / "run.json"
    assert "would replace" in cli("census", "--store", file, "--output", file).err
    assert "would replace" in cli("simulate", "1I-2-D", "--save-draws", file, "--output", file).err
    assert not file.exists()
