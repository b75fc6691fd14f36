"""Throughput, latency and memory at each concurrency, as a table and a plot."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

from loadtest.server import Server
from loadtest.uploads import RESULTS, upload_files
from loadtest.wrk import Load, drive

COLUMNS = ("clients", "requests/s", "MP/s", "p50 ms", "p95 ms", "p99 ms", "errors", "peak MiB")


def print_row(cells: Sequence[object]) -> None:
    print(
        "".join(f"{c:>12.1f}" if isinstance(c, float) else f"{c!s:>12}" for c in cells), flush=True
    )


def operation_url(url: str, query: str) -> str:
    """A URL with no path means /v1/compress."""
    place = urlsplit(url if "://" in url else f"http://{url}")
    path = place.path if place.path.strip("/") else "/v1/compress"
    return place._replace(path=path, query="&".join(filter(None, [place.query, query]))).geturl()


def plot(loads: dict[int, Load], file: Path) -> None:
    from matplotlib.figure import Figure  # slow to import, and only this command needs it

    figure = Figure(figsize=(10, 4), layout="constrained")
    rate, latency = figure.subplots(1, 2)
    clients = list(loads)
    rate.plot(clients, [load.goodput for load in loads.values()], marker="o")
    rate.set(title="Throughput", ylabel="successful requests a second")
    for name in ("p50", "p95", "p99"):
        latency.plot(
            clients, [getattr(load, name) for load in loads.values()], marker="o", label=name
        )
    latency.set(title="Latency", ylabel="milliseconds")
    latency.legend()
    for axes in (rate, latency):
        axes.set(xscale="log", xlabel="clients")
        axes.set_xticks(clients, [str(count) for count in clients])
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file)


def sweep(
    url: str | None,
    images: Path | None,
    query: str,
    clients: list[int],
    seconds: int,
    flags: list[str],
) -> bool:
    files = upload_files(images)
    loads: dict[int, Load] = {}
    with ExitStack() as stack:
        server = None if url else stack.enter_context(Server(*flags))
        target = operation_url(server.url if server else str(url), query)
        print(f"Posting {len(files)} images to {target}, for {seconds} s a row")
        print_row(COLUMNS)
        for count in clients:
            if server:
                server.reset_peak()
            load = loads[count] = drive(target, files, count, seconds)
            rates = (load.goodput, load.pixels / 1e6 / load.seconds)
            peak = server.peak_mib() if server else "-"
            print_row((count, *rates, load.p50, load.p95, load.p99, load.errors, peak))
            if load.errors:
                print(f"    by status: {load.statuses}; socket errors: {load.socket_errors}")
            if server:
                server.wait_until_idle()
    plot(loads, RESULTS / "sweep.png")
    print(f"Plot: {RESULTS / 'sweep.png'}")
    return any(load.goodput > 0 for load in loads.values())
