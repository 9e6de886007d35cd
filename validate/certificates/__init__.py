"""The checker of certificates. It is exact, searches for nothing, and shares nothing with the solvers.

A certificate is a branch-and-bound proof that no solution beats a result. Read the modules in this order:

    graph        the network as arcs, and its numbers as fractions
    model        what a solution is, and the items that it uses
    embedding    the two sides of a node, for proofs on planar networks. Pass over it at first
    goals        what a result claims: that certain sets of solutions are empty
    rows         inequalities that every solution in such a set meets
    branchings   ways to divide a set of solutions without losing any
    bound        when rows and their multipliers show a set to be empty
    names        how a certificate's JSON names all these
    checker      the walk through a certificate

docs/researchers/certificates.md has a worked example, and docs/reference/certificate-format.md the format.
"""

from viapath.validate.certificates.checker import VERSION, Certificate, check_certificate

__all__ = ["VERSION", "Certificate", "check_certificate"]
