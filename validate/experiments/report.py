"""The report on an experiment's folder."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path
from statistics import fmean, geometric_mean, median

from viapath.instances.formats.results.table import table_row
from viapath.instances.wording import format_bytes, format_seconds
from viapath.validate.crosscheck.comparison import Verdict
from viapath.validate.experiments import charts, findings
from viapath.validate.experiments.charts import grouped
from viapath.validate.experiments.folder import TRIALS, Record, Trial
from viapath.validate.experiments.page import Page


def write_report(folder: Path) -> Path:
    """Write report.html, its charts, and trials.csv with one line for each method on each instance."""
    record = Record.read(folder)
    settings = record.description["settings"]
    (folder / TRIALS).write_text("".join(map(table_row, [Trial._fields, *record.trials])), encoding="utf-8")
    is_thesis = settings["experiment"] == "thesis"
    page = Page(folder, "viapath: the dissertation's experiments" if is_thesis else "viapath: scaling")
    _agreement(page, record)
    if record.trials:
        _methods(page, record.trials)
        if settings.get("certify"):
            _certificates(page, record.trials)
        (_thesis if is_thesis else _scaling)(page, record.trials, settings["methods"])
        page.heading("Performance profile")
        page.chart("profile", charts.profile(record.trials, settings["methods"]), "Performance profile")
    _setting(page, record)
    return page.write()


def _agreement(page: Page, record: Record) -> None:
    page.heading("Agreement")
    page.paragraph(
        "Every answer was verified against the network. The methods agree on an instance only if each of them proved "
        "the same optimum, or proved it infeasible. One time-out makes it inconclusive. A method that declines an "
        "instance is left out of it."
    )
    answers = {trial.id: trial.answer for trial in record.trials}
    lines = []
    for name in (*dict.fromkeys(row["network"] for row in record.rows), None):
        rows = [row for row in record.rows if name in (None, row["network"])]
        verdicts = Counter(row["verdict"] for row in rows)
        size = [rows[0]["nodes"], rows[0]["links"]] if name else ["", ""]
        feasible = sum(answers.get(row["id"]) == "feasible" for row in rows)
        lines.append([name or "all", *size, len(rows), feasible, *(verdicts[verdict] for verdict in Verdict)])
    page.table(["network", "nodes", "links", "instances", "feasible", *Verdict], lines)
    if faults := [(row["id"], fault) for row in record.rows for fault in (*row["faults"], row.get("error")) if fault]:
        page.table(["instance", "what went wrong"], faults, prose=True)


def _methods(page: Page, trials: Sequence[Trial]) -> None:
    page.heading("Methods")
    page.paragraph("A run that a limit cut off stays in every mean, with the time and size that it had reached.")
    lines = []
    for method, own in grouped(trials, lambda trial: trial.method).items():
        times = [max(trial.seconds, 1e-6) for trial in own]
        counts = sum(trial.proved for trial in own), sum(trial.cut_off for trial in own)
        lines.append(
            [method, len(own), *counts, *map(format_seconds, (fmean(times), geometric_mean(times), max(times)))]
        )
    page.table(["method", "runs", "proved", "time-outs and memory limits", "mean", "geometric mean", "longest"], lines)


def _certificates(page: Page, trials: Sequence[Trial]) -> None:
    page.heading("Certificates")
    page.paragraph(
        "A certificate proves an optimum or an infeasibility to a checker that searches for nothing. Each stands in "
        "its result in rows.jsonl. Its search has a time limit of its own, as long as a method's."
    )
    lines = []
    for name, own in (*grouped(trials, lambda trial: trial.network).items(), ("all", trials)):
        certified = {trial.id: trial for trial in own if trial.certificate_bytes}.values()
        figures = [
            _median_and_most([trial.certificate_bytes or 0 for trial in certified], format_bytes),
            _median_and_most([trial.certifying_seconds or 0 for trial in certified], format_seconds),
            _median_and_most([trial.checking_seconds or 0 for trial in certified], format_seconds),
        ]
        lines.append([name, len({trial.id for trial in own if trial.proved}), len(certified), *chain(*figures)])
    titles = ["median size", "largest", "made in, median", "longest", "checked in, median", "longest"]
    page.table(["network", "answered", "certified", *titles], lines)


def _median_and_most(values: Sequence[float], worded: Callable[[float], str]) -> tuple[str, str]:
    return (worded(median(values)), worded(max(values))) if values else ("–", "–")


def _thesis(page: Page, trials: Sequence[Trial], methods: Sequence[str]) -> None:
    page.heading("Do the dissertation's findings hold?")
    if lines := list(findings.findings(trials)):
        page.table(findings.TITLES, lines, prose=True)
        page.paragraph(findings.RULE)
    else:
        page.paragraph("This run lacks the methods or the modes to tell.")
    page.heading("Time and table size for each mix")
    page.paragraph(
        "2N_1A is two mandatory nodes and one mandatory link. A marker is the mean, and its bar runs from the least to "
        "the most. A table's size is its number of sub-paths, or for dp of states; an empty one is drawn at 1."
    )
    for network, own in grouped(trials, lambda trial: trial.network).items():
        page.chart(network, charts.per_mix(own, methods, network), f"Time and table size on {network}")


def _scaling(page: Page, trials: Sequence[Trial], methods: Sequence[str]) -> None:
    for against, title in (("nodes", "nodes"), ("links", "links"), ("elements", "mandatory elements")):
        page.heading(f"Against the number of {title}")
        page.chart(f"scaling-{against}", charts.scaling(trials, methods, against, title), f"Scaling with {title}")
    page.paragraph(
        "Each dot is a request, and the lines join geometric means. A request is open if no method settled it. Memory "
        "is the most that the process grew during the request, drawn at 0.1 MB if less; it is measured on Linux only. "
        'Networks whose names begin with "generated" are not SteinLib\'s own.'
    )


def _setting(page: Page, record: Record) -> None:
    def worded(value: object) -> object:
        if isinstance(value, dict):
            return ", ".join(f"{name} {item}" for name, item in value.items())
        return ", ".join(map(str, value)) if isinstance(value, list) else "none" if value is None else value

    page.heading("Setting")
    settings = record.description["settings"] | {"solver": record.description["settings"]["solver"] or "HiGHS"}
    facts = [*settings.items(), *(fact for run in record.description["runs"] for fact in run.items())]
    page.table(["", ""], ((name.replace("_", " "), worded(value)) for name, value in facts), prose=True)
    page.paragraph("With a scheduler, the hardware is that of the machine which started the run.")
