"""Numbers as a sentence gives them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

_PPM_BELOW = 1e-4
_MOST_FIGURES = 7


def rounded(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def number(value: float, figures: int = 3) -> str:
    """1,640 or 0.797; with an exponent only if very large or very small."""
    if not math.isfinite(value):
        return "no limit"
    value = rounded(value, figures)
    if value and not 1e-4 <= abs(value) < 1e9:
        mantissa, power = f"{value:.{figures - 1}e}".split("e")
        return f"{float(mantissa):.{figures}g}E{int(power)}"
    return f"{value:,.{max(figures, 9)}g}"


def figures_to_tell(values: Sequence[float]) -> int:
    """Three significant figures, or as many more as keep different values from looking the same."""
    different = {value for value in values if math.isfinite(value)}
    enough = (n for n in range(3, _MOST_FIGURES) if len({rounded(v, n) for v in different}) == len(different))
    return next(enough, _MOST_FIGURES)


def typed(value: float) -> str:
    """With all the figures that a user may have typed."""
    return number(value, 9)


def cell(value: object) -> str:
    return typed(value) if isinstance(value, float | int) else str(value)


def in_ppm(fraction: float) -> bool:
    return 0 < fraction < _PPM_BELOW


def percent(fraction: float) -> str:
    """Never 100% unless it is. A fraction that small or large is said to be beyond a round one."""
    if 0.9995 <= fraction <= 1:
        return "over 99.9%"
    if in_ppm(fraction):
        return f"{number(1e6 * fraction)} ppm" if fraction >= 1e-9 else "under 0.001 ppm"
    return f"{number(100 * fraction)}%" if math.isfinite(fraction) else "no limit"


def typed_percent(fraction: float) -> str:
    return f"{typed(100 * fraction)}%"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def span(lower: float, upper: float, spelt: Callable[[float], str] = number) -> str:
    if not math.isfinite(lower):
        return f"at most {spelt(upper)}" if math.isfinite(upper) else "none found"
    if spelt(lower) == spelt(upper):
        return f"both {spelt(lower)}"
    return f"{spelt(lower)} to {spelt(upper)}" if math.isfinite(upper) else f"at least {spelt(lower)}"
