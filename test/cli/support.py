"""What command tests share: the program under test, and its tables as dictionaries."""
import csv
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def mgvm(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    program = os.environ.get("MGVM", ROOT / "build" / "mgvm")
    return subprocess.run([program, *arguments], capture_output=True, encoding="utf-8", errors="replace")


def read_table(path: Path, column: str = "expr_value") -> dict[tuple[str, ...], float]:
    """The defined cells of a table, keyed by measure and levels."""
    with open(path, newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    keys, at = header.index("expr_value"), header.index(column)
    return {tuple(row[:keys]): float(row[at]) for row in rows if row[at] != "null"}
