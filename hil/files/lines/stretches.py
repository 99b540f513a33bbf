"""Turns values along a line into a territory's stretches."""

from collections.abc import Iterable

Span = tuple[float, float, float]  # from_mp, to_mp, value


def stretches(key: str, spans: Iterable[Span]) -> list[dict[str, float]]:
    """Neighbours that are alike are joined, and those of no value are left out."""
    joined: list[dict[str, float]] = []
    for from_mp, to_mp, value in spans:
        from_mp, to_mp = round(from_mp, 6), round(to_mp, 6)
        if joined and (joined[-1]["to_mp"], joined[-1][key]) == (from_mp, value):
            joined[-1]["to_mp"] = to_mp
        elif value and to_mp > from_mp:
            joined.append({"from_mp": from_mp, "to_mp": to_mp, key: value})
    return joined
