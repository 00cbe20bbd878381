"""The API as an editor and a reader see it: typed, documented, and quick to import."""

import ast
import inspect
import re
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import loopan

ROOT = Path(__file__).parents[2]
FUNCTIONS = [
    (module, name)
    for module in (loopan, loopan.ode)
    for name in module.__all__
    if name.islower() and name != "ode" and not name.startswith("_")
]
each_function = pytest.mark.parametrize(
    ("module", "name"), FUNCTIONS, ids=[f"{m.__name__}.{name}" for m, name in FUNCTIONS]
)


def section(function, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", function, re.M | re.S)
    return found[1] if found else ""


@each_function
def test_a_function_documents_its_parameters_result_and_use(module, name):
    function = getattr(module, name)
    text = inspect.getdoc(function)
    entries = re.findall(r"^(\S[^:\n]*)", section(text, "Parameters"), re.M)
    documented = {word for entry in entries for word in re.findall(r"\w+", entry)}
    assert set(inspect.signature(function).parameters) <= documented
    assert section(text, "Returns") or function.__annotations__["return"] in (None, "None")
    assert ">>>" in section(text, "Examples")


@each_function
def test_the_class_of_a_result_is_exported(module, name):
    returned = getattr(module, name).__annotations__["return"]
    for kind in typing.get_args(returned) or [returned]:
        if getattr(kind, "__module__", "").startswith("loopan"):
            assert kind in (getattr(x, kind.__name__, None) for x in (module, loopan))


def test_importing_the_package_loads_none_of_it():
    code = "import sys, loopan; print(*(x for x in sys.modules if x.startswith('loopan.')))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_no_message_below_the_command_line_spells_a_flag():
    """A whole command may be quoted; a bare flag would mislead someone who calls from Python."""
    spelt = []
    for path in (ROOT / "loopan").rglob("*.py"):
        if "cli" not in path.relative_to(ROOT).parts:
            tree = ast.parse(path.read_text(encoding="utf-8"))
            prose = {id(x.value) for x in ast.walk(tree) if isinstance(x, ast.Expr)}
            spelt += [
                (path.name, node.lineno)
                for node in ast.walk(tree)
                if isinstance(node, ast.Constant) and id(node) not in prose
                if isinstance(node.value, str) and "loopan " not in node.value
                if re.search(r"(?<![-\w(])--[a-z]{2,}", node.value)
            ]
    assert spelt == []


@pytest.mark.slow
def test_a_type_checker_sees_the_api_and_a_users_mistakes(tmp_path):
    """Each mistake in the script is marked, and a mark that silences nothing is an error."""
    script = Path(__file__).with_name("user_script.py")
    command = [sys.executable, "-m", "mypy", "--warn-unused-ignores", "--follow-imports=silent"]
    run = subprocess.run([*command, script], cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
