"""Installs as users do, and works outside the checkout."""

import os
import subprocess
import sys

import pytest

USE = """
import brink, sys
print(brink.__file__.startswith(sys.prefix), brink.synthesize("handshake.prism", 'P>0.5 [F "connected"]', disturb="reset").worst)
"""


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_install(source, root, tmp_path):
    if not (root / ".git").exists():
        pytest.skip("only what git tracks is shipped")
    home, without_go = tmp_path / "venv", {"PATH": str(tmp_path / "venv/bin")}
    run(sys.executable, "-m", "venv", "--without-pip", home)
    install = [sys.executable, "-m", "pip", "--python", home / "bin/python", "install", "--no-deps"]
    if source == "wheel":
        target = "/".join(run("go", "env", "GOHOSTOS", "GOHOSTARCH").split())
        run(root / "scripts/release", "v9.8.7", target, env={**os.environ, "BRINK_DIST": str(tmp_path)})
        (wheel,) = tmp_path.glob("brink-9.8.7-py3-none-*.whl")
        assert wheel.name in (tmp_path / "SHA256SUMS").read_text()
        run(*install, "--no-index", wheel, env=without_go)
    else:
        run(*install, f"git+{root.as_uri()}")
    (tmp_path / "handshake.prism").write_bytes((root / "examples/handshake.prism").read_bytes())
    assert run("python", "-c", USE, cwd=tmp_path, env=without_go) == "True omega, frequency 1/3\n"
    version = "v9.8.7" if source == "wheel" else run("git", "describe", "--tags", "--always", cwd=root)[:7]
    assert run("brink", "--version", cwd=tmp_path, env=without_go).startswith(f"brink {version}")
    assert subprocess.run(["brink", "info", "missing"], cwd=tmp_path, env=without_go, capture_output=True, check=False).returncode == 2
