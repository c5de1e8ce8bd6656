"""Runs the `console` blocks of the README and docs, and the examples in `--help`.

In a console block, a line that starts with `$ ` is a command. The lines after it must all appear in
its output, in order; `...` stands for any text. Slow commands are in `sh` blocks, which are not run.
"""

import re
import subprocess
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = (
    *("", "check", "search", "classify", "describe", "invert", "analyze", "construct", "class", "count"),
    *("merge", "info", "completions", "conjecture", "equivalent", "identify", "catalogue"),
)


def run(command: str, expected: list[str], directory: str) -> None:
    done = subprocess.run(
        ["bash", "-c", command], cwd=directory, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    pattern = ".*".join(re.escape(piece) for line in expected for piece in line.split("..."))
    failed = done.returncode not in (0, 1, 3) and not any(line.startswith("error") for line in expected)
    if failed or not re.search(pattern, done.stdout, re.DOTALL):
        raise SystemExit(
            f"$ {command}\nexit status {done.returncode}, expected {expected}, got:\n{done.stdout}"
        )


def main(directory: str) -> None:
    count = 0
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]:
        for block in re.findall(r"```console\n(.*?) *```", page.read_text(), re.DOTALL):
            block = textwrap.dedent(block)
            for step in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                command, *expected = step.splitlines()
                run(command, expected, directory)
                count += 1
    for name in COMMANDS:
        text = subprocess.check_output(["permpoly", *name.split(), "--help"], text=True)
        examples = text.split("\nExample")[1].split("\n\n")[0].splitlines()[1:]
        for command in examples:
            run(command, [], directory)
            count += 1
    print(f"{count} commands ran as written")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
