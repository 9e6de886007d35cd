"""The search that makes certificates: branch-and-price on the checker's own rows and branchings.

Nothing here needs to be trusted. A leaf is kept only once the checker has accepted it.
"""

from viapath.certifying.making import Contradiction, certificate_for

__all__ = ["Contradiction", "certificate_for"]
