"""`python -m tests.benchmarks [TOPIC...]` prints the table of docs/benchmarks.md."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

TOPICS = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
TITLES = {"rta": "Required times", "proposal": "Proposed designs on recorded traffic", "trees": "Arrival trees"}


def print_topic(topic):
    print(f"\n### {TITLES.get(topic, topic.replace('_', ' ').capitalize())}\n")
    print("| Case | Measured | Aim | Met | Baseline |\n|---|---|---|---|---|")
    for row in import_module(f"tests.benchmarks.bench_{topic}").run():
        met = {True: "yes", False: "**no**", None: ""}[None if row.met is None else bool(row.met)]
        print(f"| {row.case} | {row.measured} | {row.aim} | {met} | {row.baseline} |", flush=True)


def main(topics):
    if unknown := set(topics) - set(TOPICS):
        return f"Unknown topic {', '.join(unknown)}; these are {', '.join(TOPICS)}"
    if len(topics) == 1:
        return print_topic(topics[0])
    # A process each, so that one topic's caches and memory do not count for the next.
    return max(subprocess.run([sys.executable, "-m", "tests.benchmarks", topic]).returncode for topic in topics)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or TOPICS))
