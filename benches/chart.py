"""The README's chart: nanoseconds a point, on a logarithmic scale."""

import math
from html import escape

LEFT, TOP, WIDTH, ROW = 130, 84, 560, 34
DECADES = 5
COLOURS = ("#0072b2", "#b0b0b0")


def place(nanoseconds: float) -> float:
    return LEFT + WIDTH * max(0.0, math.log10(nanoseconds)) / DECADES


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(content)}</text>'


def draw(machine: str, rows: list[tuple[str, float, float]]) -> str:
    """Each row is a field, permpoly's time, and the fastest direct checker's."""
    bottom = TOP + ROW * len(rows)
    size = f'width="{LEFT + WIDTH + 110}" height="{bottom + 52}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
        f'<rect {size} fill="white"/>',
        text(
            16,
            26,
            "Time to check a permutation trinomial, on one thread",
            'font-size="16" font-weight="bold"',
        ),
        text(16, 45, machine, 'fill="#555"'),
    ]
    for x, name, colour in zip(
        (LEFT, LEFT + 110), ("permpoly", "fastest direct checker on NTL, FLINT or PARI"), COLOURS, strict=True
    ):
        parts += [f'<rect x="{x}" y="58" width="12" height="12" fill="{colour}"/>', text(x + 18, 68, name)]
    for decade in range(DECADES + 1):
        tick = place(10**decade)
        parts.append(f'<path d="M{tick:.0f} {TOP - 4}V{bottom}" stroke="#e0e0e0"/>')
        parts.append(text(tick, bottom + 16, f"{10**decade:,}", 'text-anchor="middle"'))
    parts.append(
        text(LEFT + WIDTH / 2, bottom + 38, "nanoseconds a point (logarithmic)", 'text-anchor="middle"')
    )
    for i, (name, ours, theirs) in enumerate(rows):
        y = TOP + ROW * i
        parts.append(text(LEFT - 8, y + 17, name, 'text-anchor="end"'))
        for offset, time, colour in zip((0, 13), (ours, theirs), COLOURS, strict=True):
            bar = f'width="{place(time) - LEFT:.0f}" height="12" fill="{colour}"'
            parts.append(f'<rect x="{LEFT}" y="{y + offset}" {bar}/>')
        parts.append(
            text(place(ours) + 6, y + 10, f"{ours:.1f} ({theirs / ours:.0f}x faster)", 'font-weight="bold"')
        )
        parts.append(text(place(theirs) + 6, y + 23, f"{theirs:,.0f}", 'fill="#555"'))
    return "\n".join([*parts, "</svg>", ""])
