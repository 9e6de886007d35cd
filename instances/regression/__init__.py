"""The regression suite: requests and diverse sets with every mode and field, each with the answer to `expect`.

Each file is for the bundled network `furnished:NAME`. Each value was agreed by the methods `q3` and `dp`.
"""

from pathlib import Path


def regression_suite() -> dict[str, Path]:
    """Each network's name, and the file of its requests."""
    return {f"furnished:{path.stem}": path for path in sorted(Path(__file__).parent.glob("*.jsonl"))}
