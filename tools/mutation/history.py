"""Which lines are new since a commit."""

import re
import subprocess
from pathlib import Path

_HUNK = re.compile(r"@@ \S+ \+(\d+)(?:,(\d+))? @@")


def new_lines(folder: Path, revision: str) -> set[tuple[Path, int]]:
    """Git follows a renamed file, but a line that moved to another file counts as new."""
    options = ["--unified=0", "--find-renames", "--relative", "--no-prefix", "--no-color"]
    command = ["git", "diff", *options, revision, "--"]
    diff = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    if diff.returncode:
        raise SystemExit(f"Git cannot compare {folder} with {revision}.")
    file, found = folder, set[tuple[Path, int]]()
    for line in diff.stdout.splitlines():
        if line.startswith("+++ "):
            file = folder / line.removeprefix("+++ ")
        elif hunk := _HUNK.match(line):
            first, count = int(hunk[1]), int(hunk[2] or 1)
            found.update((file, number) for number in range(first, first + count))
    return found
