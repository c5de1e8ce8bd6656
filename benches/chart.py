"""The README's chart: nanoseconds a point, on a logarithmic scale."""

import math
from html import escape

LEFT, TOP, WIDTH, ROW = 130, 122, 560, 48
DECADES = 5
SERIES = (
    ("permpoly", "#0072b2"),
    ("the hardest peer: our algorithm in scalar C, compiled for the one field", "#e69f00"),
    ("what a user would write today: the fastest direct checker on NTL, FLINT or PARI", "#b0b0b0"),
)


def place(nanoseconds: float) -> float:
    return LEFT + WIDTH * max(0.0, math.log10(nanoseconds)) / DECADES


def figure(value: float) -> str:
    return f"{value:.1f}" if value < 20 else f"{value:,.0f}"


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(content)}</text>'


def draw(machine: str, rows: list[tuple[str, float, float, float]]) -> str:
    """Each row is a field, and a time for each series."""
    bottom = TOP + ROW * len(rows)
    size = f'width="{LEFT + WIDTH + 130}" height="{bottom + 52}"'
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
    for i, (name, colour) in enumerate(SERIES):
        y = 58 + 18 * i
        parts += [
            f'<rect x="{LEFT}" y="{y}" width="12" height="12" fill="{colour}"/>',
            text(LEFT + 18, y + 10, name),
        ]
    for decade in range(DECADES + 1):
        tick = place(10**decade)
        parts.append(f'<path d="M{tick:.0f} {TOP - 4}V{bottom}" stroke="#e0e0e0"/>')
        parts.append(text(tick, bottom + 16, f"{10**decade:,}", 'text-anchor="middle"'))
    parts.append(
        text(LEFT + WIDTH / 2, bottom + 38, "nanoseconds a point (logarithmic)", 'text-anchor="middle"')
    )
    for i, (name, *times) in enumerate(rows):
        parts.append(text(LEFT - 8, TOP + ROW * i + 23, name, 'text-anchor="end"'))
        for k, (time, (_, colour)) in enumerate(zip(times, SERIES, strict=True)):
            y = TOP + ROW * i + 13 * k
            parts.append(
                f'<rect x="{LEFT}" y="{y}" width="{place(time) - LEFT:.0f}" height="12" fill="{colour}"/>'
            )
            ratio = f" ({figure(time / times[0])}x permpoly's time)" if k else ""
            parts.append(
                text(
                    place(time) + 6,
                    y + 10,
                    figure(time) + ratio,
                    'fill="#555"' if k else 'font-weight="bold"',
                )
            )
    return "\n".join([*parts, "</svg>", ""])
