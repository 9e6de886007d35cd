"""The debug-solution audit, after SCIP's.

A wrong pruning changes an answer only if it cuts off the one optimum before that is found. So here a search is given
solutions that are known by enumeration, optimal or not, and each of its steps is checked against each of them:

- no bound of a state or subproblem that holds the solution exceeds its value;
- no row, reduction or fixing rules it out, unless something at least as good is kept;
- each branching leaves it in some child.

The checks are wrapped round the solvers' own functions while a case runs, so the solvers hold no trace of them.
"""
