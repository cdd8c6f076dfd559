#!/usr/bin/env python3
"""Times our own models on one thread, beside their twins in plain C; or compiled OpenM++ models, beside mgvm.

Times are the processor seconds of whole processes, as medians. Nothing is compared unless the tables agree.
"""
import argparse
import json
import statistics
import sys
import tempfile
from pathlib import Path

from measure import ROOT, WORKLOADS, Command, compile_cost, in_turn, read_workloads, run_command
from peer import check_peer_tables, defined_values, executable_of, peer_command, require_equal


def time_own(name: str, build: Path, work: Path, repeats: int) -> None:
    workload, twin = WORKLOADS[name], build / "twins" / name
    compiling = compile_cost(build / "mgvm", workload.model, work)
    twins: list[Command] = [[twin]] if twin.exists() else []
    ours, *theirs = in_turn([run_command(build / "mgvm", work, workload.parameters), *twins], work, repeats)
    for cost in theirs:
        (table,) = (work / "results").glob("*.csv")
        printed = [float(word) for word in cost.output.split()]
        require_equal(f"The table of the twin of {name}", defined_values(table), printed)
    counts = json.loads((work / "results" / "run.json").read_text())
    events = counts["events"]
    rates = f"{ours.cpu / events * 1e9:12.0f}{events / ours.cpu / 1e6:12.1f}" if events else f"{'-':>12}{'-':>12}"
    print(f"{name:14}{workload.kind:22}{ours.cpu:7.2f}{rates}{ours.megabytes:9.1f}{compiling.cpu * 1000:12.1f}"
          + "".join(f"{ours.cpu / cost.cpu:13.1f}" for cost in theirs), flush=True)


def time_peer(model: Path, options: argparse.Namespace, work: Path) -> float:
    mgvm, own = options.build / "mgvm", WORKLOADS.get(model.name)
    parameters = read_workloads(options.workloads, model.parent, work).get(model.name, own.parameters if own else {})
    compiling = compile_cost(mgvm, model, work)
    commands = [run_command(mgvm, work, parameters), peer_command(model, work, parameters)]
    ours, theirs = in_turn(commands, work, options.repeats)
    check_peer_tables(model.name, work)
    print(f"{model.name:16}{theirs.cpu:10.2f}{ours.cpu:8.2f}{theirs.cpu / ours.cpu:14.1f}{theirs.megabytes:12.1f}"
          f"{ours.megabytes:9.1f}{compiling.cpu * 1000:12.1f}", flush=True)
    return theirs.cpu / ours.cpu


def time_peers(options: argparse.Namespace) -> None:
    names = options.names or (list(json.loads(options.workloads.read_text())) if options.workloads else
                              sorted(model.name for model in options.peers.iterdir() if executable_of(model).exists()))
    missing = [name for name in names if not executable_of(options.peers / name).exists()]
    if missing or not names:
        sys.exit(f"no compiled model at {executable_of(options.peers / (missing[0] if missing else 'NAME'))}")
    print(f"{'model':16}{'OpenM++ s':>10}{'mgvm s':>8}{'times faster':>14}{'OpenM++ MB':>12}{'mgvm MB':>9}"
          f"{'compile ms':>12}")
    ratios = []
    for name in names:
        with tempfile.TemporaryDirectory() as work:
            ratios.append(time_peer(options.peers / name, options, Path(work)))
    print(f"geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}")


def main() -> None:
    def absolute(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the models to time (default: all)")
    parser.add_argument("--build", type=absolute, default=ROOT / "build")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peers", type=absolute, help="a folder of model folders that OpenM++ has built for release")
    parser.add_argument("--workloads", type=absolute, help='parameters for the peers, as {"MODEL": {"NAME": VALUE}}')
    options = parser.parse_args()
    if options.peers:
        time_peers(options)
        return
    if unknown := set(options.names) - set(WORKLOADS):
        parser.error(f"no model {min(unknown)}; there are {', '.join(WORKLOADS)}")
    print(f"{'model':14}{'kind of work':22}{'seconds':>7}{'ns an event':>12}{'M events/s':>12}{'peak MB':>9}"
          f"{'compile ms':>12}{'times its C':>13}")
    for name in options.names or WORKLOADS:
        with tempfile.TemporaryDirectory() as work:
            time_own(name, options.build, Path(work), options.repeats)


if __name__ == "__main__":
    main()
