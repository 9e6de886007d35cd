"""The part that a path plays, in what is asked and in what is answered."""

from enum import StrEnum
from typing import TypeAlias

Id: TypeAlias = str | int
"""The name of a service."""


class Role(StrEnum):
    """A request has an active path and perhaps backups. A diverse set has a route for each member."""

    ACTIVE = "active"
    BACKUP = "backup"
    ROUTE = "route"
