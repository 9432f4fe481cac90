"""Puts the binary into the wheel.

By default Go builds it for this machine. scripts/release has one already, and gives it in BRINK_WHEEL_BINARY, with its
BRINK_WHEEL_TARGET (such as linux/arm64) and BRINK_WHEEL_VERSION.
"""

import os
import re
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parent.parent

# The binary is static, so one wheel serves every C library. Go sets the oldest macOS.
PLATFORMS = {
    "linux/amd64": "manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def platform_of(target: str) -> str:
    """Return the wheel's tag for a target of Go. On other systems than those listed, pip may want it renamed."""
    return PLATFORMS.get(target, target.replace("/", "_"))


def described() -> str:
    """Return the version as the command prints it."""
    if given := os.environ.get("BRINK_WHEEL_VERSION"):
        return given
    if (ROOT / ".git").exists() and shutil.which("git"):
        git = subprocess.run(["git", "describe", "--tags", "--always", "--dirty"], cwd=ROOT, capture_output=True, text=True, check=False)
        return git.stdout.strip() or "unknown"
    return "unknown"


def version() -> str:
    """Return the version as Python spells it: v1.2.3-4-gabc is 1.2.3+4.gabc, and a bare commit abc is 0+abc."""
    name = described()
    release = re.match(r"v?(\d+(?:\.\d+)+(?:-?(?:alpha|beta|rc)\.?\d+)?)(?![A-Za-z0-9])", name)
    local = ".".join(re.findall(r"[A-Za-z0-9]+", name[release.end() :] if release else name))
    return (release[1] if release else "0") + (f"+{local}" if local else "")


class BinaryHook(BuildHookInterface):  # type: ignore[type-arg]
    """Adds the binary, and tags the wheel with its platform."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if given := os.environ.get("BRINK_WHEEL_BINARY"):
            binary, platform = Path(given), platform_of(os.environ["BRINK_WHEEL_TARGET"])
        else:
            # An editable install imports the checkout, so the binary must lie there.
            binary = self.compile(ROOT / "python" / "brink" / "bin" if version == "editable" else Path(self.scratch.name))
            platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
        if version != "editable":
            build_data["force_include"][str(binary)] = f"brink/bin/{binary.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()

    def compile(self, folder: Path) -> Path:
        """Build the binary for this machine."""
        if not shutil.which("go"):
            raise SystemExit("Building Brink from source needs Go (https://go.dev/dl/). A wheel of a release does not.")
        binary = folder / ("brink.exe" if os.name == "nt" else "brink")
        environment = {key: value for key, value in os.environ.items() if key not in ("GOOS", "GOARCH")} | {"CGO_ENABLED": "0"}
        build = ["go", "build", "-trimpath", "-buildvcs=false", "-ldflags", f"-s -w -X main.version={described()}", "-o", str(binary)]
        subprocess.run([*build, "./cmd/brink"], cwd=ROOT, env=environment, check=True)
        return binary
