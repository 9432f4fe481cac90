"""Formats measurements as Markdown."""

from collections.abc import Sequence

from measure import Run

RUN_COLUMNS = ["s", "build", "solve", "MiB"]


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if not rows:
        return
    print(f"### {title}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
    print(flush=True)


def figure(value: float) -> str:
    """Keeps three significant digits, and every whole one."""
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}" if value >= 0.1 else f"{value:.3f}"


def seconds(run: Run) -> str:
    return "failed" if run.error else (">" if run.timed_out else "") + figure(run.seconds)


def run_header(tool: str) -> list[str]:
    return [f"{tool} s", *RUN_COLUMNS[1:]]


def run_cells(run: Run) -> list[str]:
    parts = [run.get("seconds.build"), run.get("seconds.solve")]
    return [seconds(run), *(figure(float(part)) if part else "" for part in parts), f"{run.peak_bytes / 2**20:,.0f}"]


def ratio(above: Run, below: Run) -> str:
    """Divides two times, and marks the result as a bound where one of them is a time-out."""
    if above.error or below.error or above.timed_out and below.timed_out:
        return "none"
    return (">" if above.timed_out else "<" if below.timed_out else "") + figure(above.seconds / below.seconds)
