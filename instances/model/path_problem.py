"""The view of a problem that most searches want: one path, and how it is to be protected."""

from __future__ import annotations

from typing import NamedTuple

from viapath.instances.model.limits import Limit
from viapath.instances.model.network import Network
from viapath.instances.model.problem import Problem
from viapath.instances.model.protection import Protection


class PathProblem(NamedTuple):
    """An active path and its backups, if it has any. The fields are those of `Problem` and `PathSpec`."""

    network: Network
    source: int
    target: int
    via: tuple[int, ...]
    via_links: tuple[int, ...]
    protect: Protection
    banned: frozenset[int]
    """For the backups too."""
    ordered: bool
    srlg: bool
    total: bool
    """Whether the backups' costs count too."""
    limits: tuple[Limit, ...]
    backup_limits: tuple[Limit, ...]
    backups: int
    """How many, if the protection has any."""
    alternatives: int

    @property
    def common_groups(self) -> frozenset[str]:
        """With `srlg`, the risk groups that hold the source or the target, which the paths therefore do not share."""
        return self.network.groups_at((self.source, self.target)) if self.srlg else frozenset()

    @staticmethod
    def can_state(problem: Problem) -> bool:
        """Not with `srlg` in a max- mode: these searches take the best backup to be a shortest path."""
        return problem.has_one_service and (problem.protect.strict or not problem.srlg)

    @classmethod
    def of(cls, problem: Problem) -> PathProblem:
        """The view of a problem that has one service."""
        active, *backups = problem.paths
        return cls(
            problem.network,
            active.source,
            active.target,
            active.via,
            active.via_links,
            problem.protect if backups else Protection.NONE,
            active.banned,
            active.ordered,
            problem.srlg and bool(backups),
            bool(backups) and backups[0].counted,
            active.limits,
            backups[0].limits if backups else (),
            len(backups) or 1,
            problem.alternatives,
        )

    @classmethod
    def each_of(cls, problem: Problem) -> list[PathProblem]:
        """Each of a problem's paths as if it were alone."""
        return [cls.of(Problem(problem.network, (path,), (), Protection.NONE, False)) for path in problem.paths]
