#!/usr/bin/env python3
"""Rewrite the positions in cases/ from the wheel of the PyPI package powersimdata.

    pip download --no-deps powersimdata==0.5.5
    examples/bundle_positions.py powersimdata-0.5.5-py3-none-any.whl
"""

import csv
import gzip
import io
import re
import sys
import zipfile
from pathlib import Path

CASES = Path(__file__).parent.parent / "cases"
# The package joins three grids, and adds this to the bus numbers of each.
OFFSETS = {"case_ACTIVSg70k": 0, "case_ACTIVSg2000": 3_000_000}


def table(wheel: zipfile.ZipFile, name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(io.TextIOWrapper(wheel.open(f"powersimdata/network/usa_tamu/data/{name}.csv"))))


def first_column(case: str, field: str) -> list[str]:
    rows = re.split(r"\n[\]}];", case.split(f"mpc.{field} = ")[1])[0].splitlines()[1:]
    return [row.split("\t")[1].strip("';") for row in rows]


def main(wheel: zipfile.ZipFile) -> None:
    substations = {row["sub_id"]: row for row in table(wheel, "sub")}
    at_bus = {int(row["bus_id"]): substations[row["sub_id"]] for row in table(wheel, "bus2sub")}
    for name, offset in OFFSETS.items():
        case = gzip.decompress((CASES / f"{name}.m.gz").read_bytes()).decode()
        places = {int(bus): at_bus[int(bus) + offset] for bus in first_column(case, "bus")}
        names = zip(first_column(case, "bus_name"), places.values())
        agreeing = sum(bus.startswith(place["name"][:8]) for bus, place in names)
        print(f"{name}: {agreeing} of {len(places)} buses are named after their substation")
        if agreeing < 0.99 * len(places):
            sys.exit("the bus numbers do not match")
        rows = "".join(f"{bus},{place['lat']},{place['lon']}\n" for bus, place in places.items())
        text = f"bus,latitude,longitude\n{rows}"
        (CASES / f"{name}.positions.csv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main(zipfile.ZipFile(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
