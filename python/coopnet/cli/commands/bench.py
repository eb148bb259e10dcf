# SPDX-License-Identifier: GPL-3.0-or-later
"""`coopnet bench`."""

from dataclasses import asdict

import click

from ..._native import simd_target
from ...base.values import choice
from ...bench import all_benchmarks
from ...bench.timing import Comparison
from .. import console
from ..options import command_with, json_option


def _print(comparison: Comparison) -> None:
    ours = comparison.timings[0]
    console.result()
    console.result(comparison.title)
    console.result(f"  {'':28}{comparison.unit:>9}{'ours is':>10}{'frames':>8}{'FER':>8}")
    for timing in comparison.timings:
        ratio = "" if timing is ours else f"{ours.rate / timing.rate:.1f} x"
        console.result(
            f"  {timing.name:28}{timing.rate:9.3f}{ratio:>10}{timing.frames:8d}"
            f"{timing.frame_errors / timing.frames:8.3f}"
        )
    for note in comparison.notes:
        console.result(f"  {note}")


@command_with(json_option)
@click.option("--quick", is_flag=True, help="Fewer frames, and rougher figures.")
@click.option("--only", metavar="NAME", multiple=True, help="Run just this part; repeatable.")
def bench(as_json: bool, quick: bool, only: tuple[str, ...]) -> None:
    """Time our decoders beside the peers that are installed."""
    benchmarks = all_benchmarks()
    chosen = [choice("only", name, benchmarks) for name in only]
    if not as_json:
        console.result(f"Rates are per CPU second. SIMD: {simd_target()}.")
    results = {}
    for name in chosen or benchmarks:
        with console.progress_bar(name) as progress:
            results[name] = benchmarks[name](2 if quick else 16, progress)
        if not as_json:
            _print(results[name])
    if as_json:
        listed = {name: asdict(comparison) for name, comparison in results.items()}
        console.result_json({"simd": simd_target(), "benchmarks": listed})
