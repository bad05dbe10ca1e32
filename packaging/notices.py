#!/usr/bin/env python3
"""Writes packaging/THIRD-PARTY.txt, the licences of all that is inside the program. It needs cargo-about.

    packaging/notices.py TARGET...    such as x86_64-unknown-linux-gnu

A crate that ships no licence file gets the standard text and its authors' names. A licence that about.toml does not
accept stops the build.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

Json = dict[str, Any]

ROOT = Path(__file__).resolve().parent.parent
NOTICES = ROOT / "packaging" / "THIRD-PARTY.txt"
INSTALL = "cargo install cargo-about --version 0.9.3 --locked --features cli"
# A crate's manifest need not mention its fonts, so cargo-about cannot be left to find their licences.
FONTS = [
    ("DejaVu", "dejavu", "assets/*/LICENSE"),
    ("Hack", "epaint_default_fonts", "fonts/Hack-Regular.txt"),
    ("Ubuntu Light", "epaint_default_fonts", "fonts/UFL.txt"),
    ("Noto Emoji", "epaint_default_fonts", "fonts/OFL.txt"),
    ("emoji-icon-font", "epaint_default_fonts", "fonts/emoji-icon-font-mit-license.txt"),
    ("egui-icons", "epaint_default_fonts", "fonts/egui-icons.txt"),
]
PREFACE = """newton-flow holds the cases, fonts and crates below, and Rust's standard library, which is
copyright The Rust Project Contributors and under Apache-2.0. The source of each crate is published
under its name and version in Rust's package registry."""


def survey(targets: list[str]) -> Json:
    if not shutil.which("cargo-about"):
        sys.exit(f"The licence notices need cargo-about: {INSTALL}")
    subprocess.run(["cargo", "fetch", "--locked"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "licences.json")
        command = ["cargo", "about", "generate", "--frozen", "--fail", "--format", "json"]
        command += ["--config", "packaging/about.toml", "--output-file", str(report)]
        subprocess.run(command + [f"--target={target}" for target in targets], cwd=ROOT, check=True)
        return json.loads(report.read_text("utf-8"))


def label(crate: Json) -> str:
    return f"{crate['name']} {crate['version']}"


def folder(crate: Json) -> Path:
    return Path(crate["manifest_path"]).parent


def font_notices(crates: list[Json]) -> list[tuple[str, str]]:
    """Pairs of a text and what it covers, as below."""
    notices = [((ROOT / "assets" / "fonts" / "OFL.txt").read_text("utf-8"), "The font Inter")]
    for font, name, pattern in FONTS:
        files = [file for crate in crates if crate["name"] == name for file in folder(crate).glob(pattern)]
        if not files:
            sys.exit(f"The licence of the font {font} is no longer at {pattern} in {name}; update FONTS.")
        notices += [(file.read_text("utf-8"), f"The font {font}") for file in files]
    return notices


def crate_notices(crate: Json, licences: list[Json]) -> list[tuple[str, str]]:
    own = [each for each in licences if any(use["crate"]["id"] == crate["id"] for use in each["used_by"])]
    if not own or not all(each["text"].strip() for each in own):
        sys.exit(f"cargo-about found no licence text for {label(crate)}.")
    # It gives the standard text, which names no holder, if it recognises no file. It never gives a NOTICE file.
    is_standard = any(each["source_path"] is None for each in own)
    authors = ", ".join(author.split(" <")[0] for author in crate["authors"]) or "its contributors"
    credit = f", by {authors}" if is_standard else ""
    notices = [(each["text"], f"{label(crate)} ({each['id']}){credit}") for each in own]
    for file in sorted(folder(crate).rglob("*")):
        path = file.relative_to(folder(crate))
        is_surveyed = len(path.parts) == 1 and not is_standard
        prefixes = ("notice", "copyright", "copying") + (() if is_surveyed else ("licen",))
        if file.name.lower().startswith(prefixes) and file.is_file() and file.suffix != ".rs":
            notices.append((file.read_text("utf-8", "replace"), f"{label(crate)}, its file {path.as_posix()}"))
    return notices


def write_notices(targets: list[str]) -> None:
    report = survey(targets)
    crates = [entry["package"] for entry in report["crates"] if entry["package"]["source"]]
    notices = font_notices(crates)
    for crate in crates:
        notices += crate_notices(crate, report["licenses"])
    # Texts that differ only in their layout are printed once.
    groups: dict[str, tuple[str, list[str]]] = {}
    for text, covered in notices:
        groups.setdefault(" ".join(text.split()), (text, []))[1].append(covered)
    parts = [PREFACE, (ROOT / "cases" / "README.md").read_text("utf-8")]
    parts += ["\n".join(dict.fromkeys(covered)) + "\n\n" + text.strip("\r\n") for text, covered in groups.values()]
    NOTICES.write_text(f"\n\n{'=' * 80}\n".join(parts).replace("\r\n", "\n") + "\n", "utf-8")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    write_notices(sys.argv[1:])
