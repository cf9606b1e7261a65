"""Round numbers, and numbers as a map prints them."""

# Not Matplotlib's locators: the window's first paint uses these, and cannot wait for that import.

import math

import numpy as np

_THIN_SPACE = "\u202f"


def round_step(rough: float) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return min((1, 2, 5, 10), key=lambda m: abs(math.log(m * power / rough))) * power


def multiples(low: float, high: float, step: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [index * step for index in range(first, last + 1)]


def round_ticks(low: float, high: float, count: float) -> list[tuple[float, str]]:
    """About `count` round values between the ends, with their labels."""
    if not (math.isfinite(high - low) and high - low > 1e-12 * max(abs(low), abs(high))):
        return []
    step = round_step((high - low) / max(count, 1.5))
    values = multiples(low, high, step)
    while len(values) < 2:  # One number alone gives no scale.
        step = round_step(step / 2.2)
        values = multiples(low, high, step)
        values = values[:: 2 if len(values) > max(count + 0.5, 2) else 1]
    return [(value, numeral(value, step)) for value in values]


def numeral(value: float, precision: float) -> str:
    """`value` with the decimals that `precision` calls for, long ones grouped in threes."""
    decimals = max(0, -math.floor(math.log10(precision) + 1e-9)) if precision > 0 else 0
    if round(value, decimals) == 0:
        return "0"
    if (decimals > 5 and abs(value) < 1e-3) or abs(value) >= 1e10:
        digits = math.floor(math.log10(abs(value))) - math.floor(math.log10(precision or 1) + 1e-9)
        text = np.format_float_scientific(value, min(max(digits, 0), 8), trim="-", exp_digits=1)
    else:
        text = f"{value:{',' if abs(value) >= 10_000 else ''}.{decimals}f}"
    return text.replace(",", _THIN_SPACE).replace("-", "−")


def quantity(value: float, unit: str = "", precision: float | None = None) -> str:
    """A value with its unit; to five figures unless `precision` is given."""
    if not math.isfinite(value):
        return "blank"
    text = numeral(value, precision or abs(value) / 1e4)
    return f"{text}{'' if unit in ('', '°') else ' '}{unit}"


def length_text(metres: float) -> str:
    value, unit = (metres / 1000, "km") if abs(metres) >= 1000 else (metres, "m")
    return f"{float(f'{value:.4g}'):g} {unit}"


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name
