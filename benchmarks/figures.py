"""One measured figure beside its peer, and the table and plot of many."""

import statistics
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple, TypeVar

Answer = TypeVar("Answer")


class Figure(NamedTuple):
    work: str
    unit: str
    ours: float
    peer_name: str
    peer: float | None
    """None if the peer is absent."""
    target: float | None = None
    """The most that ours may be, as a multiple of the peer's."""

    @property
    def ratio(self) -> float | None:
        return self.ours / self.peer if self.peer else None

    @property
    def verdict(self) -> str:
        if self.ratio is None or self.target is None:
            return ""
        return "met" if self.ratio <= self.target else "**missed**"


class WrongAnswer(Exception):
    pass


def require(is_right: bool, what: str) -> None:
    if not is_right:
        raise WrongAnswer(f"wrong answer from {what}")


def say(progress: str) -> None:
    print(f"  {progress}", file=sys.stderr, flush=True)


def timed_ms(work: Callable[..., Answer], *arguments: object) -> tuple[float, Answer]:
    start = time.perf_counter()
    answer = work(*arguments)
    return (time.perf_counter() - start) * 1000, answer


def in_new_process(work: Callable[..., Answer], *arguments: object) -> Answer:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def percentile(samples: Iterable[float], percent: int) -> float:
    return statistics.quantiles(samples, n=100, method="inclusive")[percent - 1]


def folder_kb(folder: Path) -> float:
    return sum(each.stat().st_size for each in folder.rglob("*") if each.is_file()) / 1000


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 0.001 else f"{value:.1g}"


def table(figures: Sequence[Figure]) -> str:
    rows = ["| work | plait | beside | ratio | target | |", "|---|--:|---|--:|--:|---|"]
    for each in figures:
        peer = "absent" if each.peer is None else f"{_number(each.peer)} {each.unit}"
        ratio, target = ("" if value is None else _number(value) for value in (each.ratio, each.target))
        rows.append(
            f"| {each.work} | {_number(each.ours)} {each.unit} | {each.peer_name} {peer} "
            f"| {ratio} | {target} | {each.verdict} |"
        )
    return "\n".join(rows)


def plot(figures: Sequence[Figure], path: Path) -> None:
    """Each figure that has a target, as a share of that target."""
    import matplotlib

    matplotlib.use("agg")
    from matplotlib import pyplot

    shown = [(each.work, each.ratio / each.target) for each in figures if each.ratio and each.target][::-1]
    figure, axes = pyplot.subplots(figsize=(9, 0.24 * len(shown) + 1))
    shares = [share for _, share in shown]
    axes.barh(range(len(shown)), shares, color=["#4c8c6b" if share <= 1 else "#c0504d" for share in shares])
    axes.set_yticks(range(len(shown)), [work.replace("`", "") for work, _ in shown], fontsize=8)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xlabel("measured / target (left of the line is met)")
    axes.margins(y=0.01)
    axes.spines[["top", "right"]].set_visible(False)
    figure.tight_layout()
    figure.savefig(path, dpi=100)
