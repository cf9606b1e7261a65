"""Which code computed a result, so that a stored one can be known to be out of date."""

from isogal.operations.registry import all_operations

ENGINE_REVISION = 1
"""Raise this when a correction changes the results of many operations at once."""

BORDER_REVISION = 1
"""Raise this when the prediction of borders changes. It adds to each operation on a `Field`."""

Revision = tuple[int, int]
"""The engine's revision and the operation's own."""


def current_revision(operation: str) -> Revision:
    known = all_operations().get(operation)
    if known is None:
        return ENGINE_REVISION, 0
    has_borders = any(item.as_field for item in known.inputs)
    return ENGINE_REVISION, known.revision + BORDER_REVISION * has_borders


def is_superseded(revision: Revision, operation: str) -> bool:
    return any(then < now for then, now in zip(revision, current_revision(operation), strict=True))
