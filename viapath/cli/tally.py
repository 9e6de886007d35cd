"""The summary of many results or comparisons."""

import json
from collections import Counter, defaultdict
from pathlib import Path

import click

from viapath.batches.tasks import Record
from viapath.cli.output import Exit, notice, show_table, working
from viapath.instances import Network, Reason, Result, Status
from viapath.instances.errors import listed
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.model.capacities import Capacities
from viapath.instances.model.question import Question
from viapath.instances.model.status import ErrorKind
from viapath.instances.wording import counted, format_bytes, format_seconds, printable
from viapath.validate.crosscheck.comparison import Comparison, CrossCheck, Verdict
from viapath.validate.crosscheck.regression import unexpected
from viapath.validate.crosscheck.shrinking import save_disagreement
from viapath.validate.verifier.ledger import Ledger

_MOST_SAVED = 3
_MOST_NOTES = 5
_NOT_COMPARED = "not compared"
"""A request that all methods but one declined."""


class BatchTally:
    """Counts the rows of a batch, and reports each error and the first few different notes as they come."""

    def __init__(self, network: Network, certify: bool, capacities: Capacities | None) -> None:
        self._network, self._ledger = network, Ledger(capacities) if capacities else None
        self._statuses, self._said, self._wrong = Counter[str](), set[str](), False
        self._certify, self._certified = certify, 0
        self._errors = set[str]()

    def add(self, entry: Entry, row: Record) -> None:
        """Count a row, which may have been stored by an earlier run."""
        self._statuses[row["status"]] += 1
        self._certified += row.get("certificate") is not None
        if self._ledger and (paths := Result.from_dict(row).paths):
            self._ledger.add_paths(row["id"], paths, entry.request(self._network).demand)
        contradictions = self._contradictions(entry, row)
        self._wrong |= bool(contradictions) or row.get("error_kind") == ErrorKind.WRONG_ANSWER
        for sentence in contradictions:
            notice(f"disagreement on request {row['id']}: {sentence}")
        for note in row.get("notes") or ():
            if note not in contradictions and note not in self._said and len(self._said) <= _MOST_NOTES:
                self._said.add(note)
                more = len(self._said) > _MOST_NOTES
                notice("note: further notes are in the results." if more else f"note on request {row['id']}: {note}")
        if row["status"] == Status.ERROR and row["reason"] not in self._errors:  # a set's rows have the same
            self._errors.add(row["reason"])
            notice(f"error: {row['reason']}")

    def _contradictions(self, entry: Entry, row: Record) -> list[str]:
        if row["status"] == Status.ERROR or not entry.may_expect:
            return []
        return unexpected(entry.request(self._network), Result.from_dict(row).whole)

    def finish(self) -> Exit:
        """Say how many rows have each status, and return the exit code."""
        statuses = self._statuses
        if overloads := self._ledger and self._ledger.overloads():
            alone = f"each request was routed as if alone, which overloads {counted(len(overloads), 'link')}"
            notice(f"note: {alone}: {listed(overloads, 3)}. `viapath plan` routes them together.")
        counts = ", ".join(f"{statuses[status]} {status}" for status in Status if statuses[status])
        unproved = statuses[Status.FEASIBLE] + statuses[Status.UNKNOWN]
        if self._certify and statuses:
            counts, unproved = f"{counts}; {self._certified} certified", statuses.total() - self._certified
        requests = counted(statuses.total(), "request")
        notice(f"{requests}, costed by {self._network.cost_name}: {counts or 'nothing to do'}")
        return Exit.worst(self._wrong, statuses[Status.ERROR], unproved)


class Tally:
    """Counts the rows of a comparison, reports each fault as it comes, and saves the first disagreements."""

    def __init__(self, check: CrossCheck, save: Path) -> None:
        self.check, self.save = check, save
        self.verdicts, self.errors, self.certified = Counter[str](), 0, 0
        self.statuses: dict[str, Counter[str]] = defaultdict(Counter)
        self.alternatives, self.declined = Counter[str](), Counter[str]()
        self.seconds: dict[str, float] = defaultdict(float)
        self.slowest: dict[str, float] = defaultdict(float)
        self.disagreements: list[tuple[Network, Question]] = []

    def add(self, network: Network, row: Record) -> None:
        """Count a row."""
        results = {name: result for name, result in row["results"].items() if result["reason"] != Reason.DECLINED}
        self.declined.update(row["results"].keys() - results.keys())
        is_alone = len(results) < min(len(row["results"]), 2) and not row["faults"]
        self.verdicts[_NOT_COMPARED if is_alone else row["verdict"]] += 1
        if error := row.get("error"):
            self.errors += 1
            notice(f"error: {error}")
        for note in dict.fromkeys(note for result in row["results"].values() for note in result.get("notes", ())):
            if note not in row["faults"]:
                notice(f"note on request {row['id']}: {note}")
        for fault in row["faults"]:
            notice(f"disagreement on request {row['id']}: {fault}")
        if row.get("proved"):
            self.certified += 1
            if row["faults"]:
                notice(f"settled on request {row['id']}: {proved_by(row)}")
        if (
            row["faults"]
            and len(self.disagreements) < _MOST_SAVED
            and (found := Comparison.from_dict(row)).methods_differ
        ):
            self.disagreements.append((network, found.request))
        for method, result in results.items():
            self.statuses[method][result["status"]] += 1
            if "alternatives" in result:
                self.alternatives[method] += len(result["alternatives"])
            self.seconds[method] += result["seconds"]
            self.slowest[method] = max(self.slowest[method], result["seconds"])

    def show(self, remark: str, err: bool = False) -> None:
        """The summary table, and the verdicts."""
        lines = []
        for method, counts in self.statuses.items():
            proved = counts[Status.OPTIMAL], counts[Status.INFEASIBLE]
            times = self.seconds[method] / counts.total(), self.slowest[method]
            others = [self.alternatives[method]] if self.alternatives else []
            lines.append([method, *proved, counts.total() - sum(proved), *others, *map(format_seconds, times)])
        shown = ["optimal", "infeasible", "unproved", *(["alternatives"] if self.alternatives else [])]
        show_table(["method", *shown, "mean time", "longest"], lines, err)
        verdicts = ", ".join(f"{n} {verdict}" for verdict in (*Verdict, _NOT_COMPARED) if (n := self.verdicts[verdict]))
        verdicts += "".join(
            f"; {printable(method)} declined {count}" for method, count in sorted(self.declined.items())
        )
        if self.check.certifier:
            verdicts += f"; {self.certified} certified"
        requests = counted(self.verdicts.total(), "request")
        click.echo(f"\n{requests}, {printable(remark)}: {verdicts or 'nothing to compare'}", err=err)

    def finish(self) -> Exit:
        """Save the disagreements, and return the exit code."""
        for network, request in self.disagreements:
            with working("cutting a disagreement down"):
                folder = save_disagreement(network, request, self.check, self.save)
            notice(f"A small input that shows the disagreement on request {request.id} is in {folder}.")
        uncertified = self.check.certifier and self.certified < self.verdicts.total()
        nothing_compared = self.verdicts[_NOT_COMPARED] and not self.verdicts[Verdict.AGREE]
        unproved = self.verdicts[Verdict.INCONCLUSIVE] or uncertified or nothing_compared
        return Exit.worst(self.verdicts[Verdict.DISAGREE], self.errors, unproved)


def proved_by(row: Record) -> str:
    """Whose answer a comparison's certificate proves."""
    size = len(json.dumps(row["results"][row["proved"][0]]["certificate"]))
    return f"a certificate of {format_bytes(size)} proves the answer of {' and '.join(row['proved'])}"
