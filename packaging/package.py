#!/usr/bin/env python3
"""Builds downloads into dist/. Each holds one self-contained program and the licences.

    packaging/package.py linux windows    a tarball and a zip
    packaging/package.py wheel            for pipx and uvx; needs maturin
    packaging/package.py macos            on a Mac, for Apple silicon and Intel

Each needs `cargo install cargo-about --version 0.9.3 --locked --features cli`. From Linux, the Windows build needs
gcc-mingw-w64-x86-64 and, without rustup, the source of the standard library, such as Debian's rust-web-src.
A Linux build runs with the glibc that it was built with, or a later one.

For a tag `v*`, .github/workflows/release.yml runs this script on each system, and drafts a release.
"""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from notices import NOTICES, ROOT, write_notices

DIST = ROOT / "dist"
# Windows has no C runtime for MSVC programs until one is installed, so each download carries its own.
ENVIRONMENT = {**os.environ, "CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS": "-C target-feature=+crt-static"}
MACHINE = {"arm64": "aarch64", "amd64": "x86_64"}.get(platform.machine().lower(), platform.machine())
TARGETS = {
    "linux": [f"{MACHINE}-unknown-linux-gnu"],
    "macos": ["aarch64-apple-darwin", "x86_64-apple-darwin"],
    "windows": ["x86_64-pc-windows-msvc" if sys.platform == "win32" else "x86_64-pc-windows-gnu"],
}


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def host() -> str:
    return output("rustc", "-vV").split("host: ")[1].split()[0]


def add_target(target: str) -> bool:
    return bool(shutil.which("rustup")) and subprocess.run(["rustup", "target", "add", target]).returncode == 0


def compile_for(target: str) -> Path:
    """Returns the program's path within Cargo's target folder."""
    command, environment = ["cargo", "build", "--release", "--locked"], dict(ENVIRONMENT)
    if target != host():
        command += ["--target", target]
        if not add_target(target):
            # A distribution's Rust builds the standard library from its source package.
            command += ["-Zbuild-std"]
            environment["RUSTC_BOOTSTRAP"] = "1"
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    return Path("" if target == host() else target, "release", "newton-flow.exe" if "windows" in target else "newton-flow")


def archive(system: str) -> None:
    targets = TARGETS[system]
    write_notices(targets)
    metadata = json.loads(output("cargo", "metadata", "--locked", "--no-deps", "--format-version", "1"))
    programs = [metadata["target_directory"] / compile_for(target) for target in targets]
    version = next(crate["version"] for crate in metadata["packages"] if crate["name"] == "newton-flow")
    machine = "universal" if system == "macos" else targets[0].split("-")[0]
    name = f"newton-flow-{version}-{system}-{machine}"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        folder.mkdir()
        if system == "macos":
            subprocess.run(["lipo", "-create", "-output", folder / "newton-flow", *programs], check=True)
        else:
            shutil.copy(programs[0], folder)
        for file in [NOTICES, *ROOT.glob("LICENSE-*")]:
            shutil.copy(file, folder)
        print(shutil.make_archive(str(DIST / name), "zip" if system == "windows" else "gztar", scratch, name))


def wheel() -> None:
    command = ["maturin", "build", "--release", "--locked", "--out", str(DIST)]
    targets = [host()]
    if sys.platform == "darwin":
        targets = TARGETS["macos"]
        command += ["--target", "universal2-apple-darwin"]
        for target in targets:
            add_target(target)
    write_notices(targets)
    subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, check=True)


def main(wanted: list[str]) -> None:
    if not wanted or not set(wanted) <= {*TARGETS, "wheel"}:
        sys.exit(__doc__)
    DIST.mkdir(exist_ok=True)
    for each in wanted:
        wheel() if each == "wheel" else archive(each)


if __name__ == "__main__":
    main(sys.argv[1:])
