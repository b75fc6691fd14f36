"""Far more costly requests at once than a server with 256 MiB can finish in time."""

import statistics

from loadtest.crowd import Crowd
from loadtest.photos import TWELVE_MEGAPIXELS, jpeg_photo
from loadtest.server import Server
from loadtest.verdict import Verdict

LIMIT_MIB = 256
CLIENTS = 150


def burst() -> bool:
    upload = jpeg_photo(TWELVE_MEGAPIXELS)
    with Server("--memory-limit", str(LIMIT_MIB)) as server:
        crowd = Crowd(server.port, CLIENTS, "/v1/compress?effort=max", upload)
        statuses = crowd.finish()
        peak = server.peak_mib()

    verdict = Verdict()
    verdict.check(set(statuses) == {200, 503}, f"statuses: {dict(statuses)}")
    refusals = [outcome for outcome in crowd.outcomes if outcome.status == 503]
    if refusals:
        median = statistics.median(outcome.seconds for outcome in refusals)
        verdict.check(median <= 2, f"the median 503 came after {median:.2f} s")
        verdict.check(all(outcome.retry_after for outcome in refusals), "each has Retry-After")
    # Refusing too many would leave the workers idle long before --queue-timeout.
    last = max((outcome.seconds for outcome in crowd.outcomes if outcome.status == 200), default=0)
    verdict.check(last >= 10, f"the last 200 came after {last:.1f} s")
    verdict.check(peak <= LIMIT_MIB, f"peak RSS: {peak:.0f} MiB of {LIMIT_MIB}")
    return verdict.passed
