"""Rewrites the tables of docs/performance.md."""

import re

from peers import ROOT

PAGE = ROOT / "docs/performance.md"


def table(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, ["---"] * len(header), *rows])


def rewrite(name: str, content: str) -> None:
    """Puts `content` between the comment with that name and the next end, and prints it."""
    place = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    text, count = place.subn(lambda found: found[1] + content + found[2], PAGE.read_text())
    if count != 1:
        raise LookupError(f"{PAGE} must have one place for the table {name}")
    PAGE.write_text(text)
    print(content, flush=True)
