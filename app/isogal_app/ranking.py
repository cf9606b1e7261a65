"""How well a title answers what was typed in a search box."""

import functools
import re

_STEM = 5
_SHORT_FORMS = {
    "rtp": "reduce to the pole",
    "rte": "reduce to the equator",
    "thg": "total horizontal gradient",
    "thd": "total horizontal gradient",
    "tdr": "tilt angle",
    "1vd": "derivative",
    "vertical derivative": "derivative",
    "agc": "automatic gain control",
    "tmi": "magnetic",
}


def match_rank(typed: str, title: str, name: str = "", details: str = "") -> int | None:
    """Lower is better, and None is no match. Titles and names count for more than `details`."""
    if name and typed.strip().lower() == name:
        return 0
    phrase = " ".join(_words(typed))
    wanted = _SHORT_FORMS.get(phrase, phrase).split()
    phrase, heading = " ".join(wanted), " ".join(_words(title))
    own = _words(f"{title} {name}")
    everything = own + _words(details)
    # "Pole reduction" and "upward continuation" differ from their titles only in their endings.
    stems = [word[:_STEM] for word in wanted]
    tests = (
        phrase in (heading, " ".join(_words(name))),
        heading.startswith(phrase),
        f" {phrase}" in f" {heading}",
        _all_begin(wanted, own),
        _all_begin(stems, own),
        _all_begin(wanted, everything),
        all(word in " ".join(everything) for word in wanted),
    )
    return tests.index(True) + 1 if any(tests) else None


@functools.lru_cache(maxsize=2048)
def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", text.lower().replace("iz", "is")))


def _all_begin(beginnings: list[str], words: tuple[str, ...]) -> bool:
    text = " " + " ".join(words)
    return all(f" {each}" in text for each in beginnings)
