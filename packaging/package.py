#!/usr/bin/env python3
"""Builds downloads into dist/. Each holds one self-contained program and the licences.

    packaging/package.py linux windows    a tarball and a zip
    packaging/package.py wheel            for pipx and uvx; needs maturin
    packaging/package.py macos            on a Mac

From Linux, the Windows build needs mingw-w64.
"""

import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
DIST = ROOT / "dist"
NOTICES = ROOT / "packaging" / "THIRD-PARTY.txt"
MACHINE = {"arm64": "aarch64", "amd64": "x86_64"}.get(platform.machine().lower(), platform.machine())
TARGETS = {
    "linux": f"{MACHINE}-unknown-linux-gnu",
    "macos": f"{MACHINE}-apple-darwin",
    "windows": "x86_64-pc-windows-msvc" if sys.platform == "win32" else "x86_64-pc-windows-gnu",
}
LICENCE_WORDS = ("licen", "copying", "notice", "copyright", "ofl", "ufl")


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def host() -> str:
    return output("rustc", "-vV").split("host: ")[1].split()[0]


def describe(target: str) -> dict[str, Any]:
    return json.loads(output("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", target))


def write_notices(metadata: dict[str, Any], target: str) -> None:
    """Every crate that is linked in, grouped by the text of its licences."""
    tree = output("cargo", "tree", "--locked", "--edges", "normal", "--prefix", "none", "--target", target)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    texts: dict[str, list[str]] = {}
    for crate in metadata["packages"]:
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked:
            folder = Path(crate["manifest_path"]).parent
            files = [*folder.glob("*"), *folder.glob("*/*")]
            found = [f for f in files if f.is_file() and f.name.lower().startswith(LICENCE_WORDS) and f.suffix != ".rs"]
            for text in [f.read_text("utf-8", "replace").strip() for f in sorted(found)] or ["See its repository."]:
                texts.setdefault(text, []).append(f"{crate['name']} {crate['version']} ({crate['license']})")
    parts = [(ROOT / "cases" / "README.md").read_text("utf-8")]
    parts += ["\n".join(crates) + "\n\n" + text for text, crates in texts.items()]
    NOTICES.write_text(f"\n\n{'=' * 80}\n".join(parts) + "\n", "utf-8")


def compile_for(target: str) -> Path:
    """Returns the program's path within Cargo's target folder."""
    command, environment = ["cargo", "build", "--release", "--locked"], dict(os.environ)
    if target.endswith("msvc"):
        environment["RUSTFLAGS"] = "-C target-feature=+crt-static"
    if target != host():
        command += ["--target", target]
        if not (shutil.which("rustup") and subprocess.run(["rustup", "target", "add", target]).returncode == 0):
            # A distribution's Rust builds the standard library from its source package.
            command += ["-Zbuild-std"]
            environment["RUSTC_BOOTSTRAP"] = "1"
    subprocess.run(command, cwd=ROOT, env=environment, check=True)
    return Path("" if target == host() else target, "release", "newton-flow.exe" if "windows" in target else "newton-flow")


def archive(system: str) -> None:
    target = TARGETS[system]
    program, metadata = compile_for(target), describe(target)
    version = next(crate["version"] for crate in metadata["packages"] if crate["name"] == "newton-flow")
    name = f"newton-flow-{version}-{system}-{target.split('-')[0]}"
    write_notices(metadata, target)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        folder.mkdir()
        for file in [metadata["target_directory"] / program, NOTICES, *ROOT.glob("LICENSE-*")]:
            shutil.copy(file, folder)
        print(shutil.make_archive(str(DIST / name), "zip" if system == "windows" else "gztar", scratch, name))


def wheel() -> None:
    write_notices(describe(host()), host())
    subprocess.run(["maturin", "build", "--release", "--locked", "--out", DIST], cwd=ROOT, check=True)


def main(wanted: list[str]) -> None:
    if not wanted or not set(wanted) <= {*TARGETS, "wheel"}:
        sys.exit(__doc__)
    DIST.mkdir(exist_ok=True)
    for each in wanted:
        wheel() if each == "wheel" else archive(each)


if __name__ == "__main__":
    main(sys.argv[1:])
