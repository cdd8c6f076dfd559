"""Runs a model that OpenM++ has compiled, and checks tables against those of mgvm."""
import csv
import math
import shutil
import sqlite3
import sys
from collections.abc import Sequence
from pathlib import Path

from measure import Command, Parameters


def executable_of(model: Path) -> Path:
    return model / "ompp-linux" / "bin" / model.name


def peer_command(model: Path, work: Path, parameters: Parameters) -> Command:
    """It writes to a copy of the model's database, work/peer.sqlite."""
    shutil.copy(f"{executable_of(model)}.sqlite", work / "peer.sqlite")
    command: Command = [executable_of(model), "-OpenM.Sqlite", "peer.sqlite", "-OpenM.SubValues", "1"]
    for name, value in parameters.items():
        command += [f"-Parameter.{name}", str(value).lower() if isinstance(value, bool) else str(value)]
    return command


def defined_values(table: Path) -> list[float]:
    with open(table, newline="", encoding="utf-8") as file:
        return [float(row["expr_value"]) for row in csv.DictReader(file) if row["expr_value"] != "null"]


def require_equal(what: str, ours: Sequence[float], theirs: Sequence[float]) -> None:
    close = [math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9) for a, b in zip(ours, theirs)]
    if len(ours) != len(theirs) or not all(close):
        sys.exit(f"{what} differs from that of mgvm, so their times cannot be compared")


def check_peer_tables(name: str, work: Path) -> None:
    """Levels are numbered in their order with the margin last, so sorted rows are in the order of a result file."""
    database = sqlite3.connect(work / "peer.sqlite")
    stored = database.execute(
        "select table_name, db_expr_table, table_rank, base_run_id from table_dic join run_table using (table_hid) "
        "where run_id = (select max(run_id) from run_lst)").fetchall()
    for table, storage, rank, run in stored:
        order = "".join(f", dim{axis}" for axis in range(rank))
        rows = database.execute(
            f"select expr_value from {storage} where run_id = ? and expr_value is not null order by expr_id{order}",
            (run,))
        require_equal(f"The table {table} of the compiled {name}", defined_values(work / "results" / f"{table}.csv"),
                      [value for value, in rows])
    database.close()
