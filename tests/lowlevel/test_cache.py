"""Machine code on disk, and on a processor without wide vectors."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import loopan
from loopan.lowlevel import cache, generated, kernel, machine

posix = pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs owners and modes of files")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LOOPAN_CACHE", str(tmp_path))
    return tmp_path / "kernels"


@pytest.fixture
def compilations(monkeypatch):
    seen, compiled = [], machine._compiled
    monkeypatch.setattr(machine, "_compiled", lambda *given: seen.append(1) or compiled(*given))
    return seen


def times(factor):
    return kernel(generated("def f(x):\n    return factor * x", {"factor": factor}))


def test_code_is_compiled_once_for_each_meaning_and_processor(folder, compilations, monkeypatch):
    assert [times(factor)(7) for factor in (2, 3, 2, 3)] == [14, 21, 14, 21]
    assert len(compilations) == 2
    monkeypatch.setattr(machine, "processor", lambda: ("", ""))
    assert (times(2)(7), len(compilations)) == (14, 3)


@pytest.mark.parametrize("damage", ["empty", "cut short", "one bit", "another kernel's"])
def test_a_damaged_file_is_replaced(folder, compilations, damage):
    times(3)(7)
    (other,) = folder.iterdir()
    times(2)(7)
    (path,) = set(folder.iterdir()) - {other}
    sound = path.read_bytes()
    flipped = sound[:99] + bytes([sound[99] ^ 1]) + sound[100:]
    spoilt = {"empty": b"", "cut short": sound[:200], "one bit": flipped}
    path.write_bytes(spoilt.get(damage, other.read_bytes()))
    assert (times(2)(7), times(2)(7), len(compilations)) == (14, 14, 3)


@posix
@pytest.mark.parametrize("mode", [0o770, 0o707])
def test_nothing_is_read_that_others_could_write(folder, mode):
    cache.write("key", b"code")
    for path in (folder, *folder.iterdir()):
        assert cache.read("key") == b"code"
        path.chmod(mode)
        assert cache.read("key") is None
        path.chmod(0o700)


@posix
def test_nothing_is_read_that_belongs_to_another_user(folder, monkeypatch):
    cache.write("key", b"code")
    monkeypatch.setattr(os, "getuid", lambda: folder.stat().st_uid + 1)
    assert cache.read("key") is None


def test_a_full_folder_loses_its_oldest_files(folder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_FILES", 2)
    for age, key in enumerate("abc"):
        cache.write(key, key.encode())
        os.utime(cache._path(key), (age, age))
    assert [cache.read(key) for key in "abc"] == [None, b"b", b"c"]


def test_threads_share_one_compilation(folder, compilations):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(times(5), range(8))) == list(range(0, 40, 5))
    assert len(compilations) == 1


SIMULATION = """
import sys, loopan
result = loopan.simulate("2I-8-D", draws=500)
assert "numba" not in sys.modules
print(result.stable.count, result.rises, result.falls)
"""


def simulation(**variables):
    kept = {name: text for name, text in os.environ.items() if name != "LOOPAN_CACHE"}
    environment = kept | {name: str(value) for name, value in variables.items()}
    command = [sys.executable, "-c", SIMULATION]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


@pytest.fixture(scope="module")
def expected():
    result = loopan.simulate("2I-8-D", draws=500)
    return f"{result.stable.count} {result.rises} {result.falls}\n"


def test_a_plain_processor_with_nowhere_to_write_gives_the_same_counts(tmp_path, expected):
    home = tmp_path / "a file, in which not even root can make a folder"
    home.touch()
    run = simulation(HOME=home, XDG_CACHE_HOME=home, LOCALAPPDATA=home, LOOPAN_CPU="generic")
    assert (run.stdout, run.stderr) == (expected, "")


@pytest.mark.slow
def test_processes_may_compile_at_once(tmp_path, expected):
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda _: simulation(LOOPAN_CACHE=tmp_path), range(3)))
    runs.append(simulation(LOOPAN_CACHE=tmp_path))
    assert {run.stdout for run in runs} == {expected}
    assert {path.suffix for path in (tmp_path / "kernels").iterdir()} == {".code"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("triple", "magic"),
    [
        ("aarch64-unknown-linux-gnu", b"\x7fELF"),
        ("arm64-apple-darwin", b"\xcf\xfa\xed\xfe"),
        ("x86_64-pc-windows-msvc-elf", b"\x7fELF"),
    ],
)
def test_the_sampling_kernels_compile_for_other_systems(triple, magic):
    script = f"""
import loopan
from llvmlite import binding
from loopan.lowlevel import machine
binding.initialize_all_targets(), binding.initialize_all_asmprinters()
other, address = binding.Target.from_triple({triple!r}).create_target_machine(), machine.address
machine.address = lambda text, x: print(machine._compiled(text, other, x)[:4]) or address(text, x)
loopan.simulate("2I-8-D", draws=16)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    if "No available targets" in run.stderr:
        pytest.skip("this LLVM was built for its own processor alone")
    assert (run.returncode, set(run.stdout.splitlines())) == (0, {repr(magic)})
