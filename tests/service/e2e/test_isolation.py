"""Decoders in confined processes: what they may do, and what their failures cost."""

import contextlib
import itertools
import os
import re
import select
import shutil
import signal
import time
import unittest
from pathlib import Path

from service_case import JPEG, SIZE, ServiceCase, Wire, request_head
from system_filter import ALLOW, REFUSE, expanded, installer

from loadtest.photos import encode, photo
from loadtest.server import BINARY, MIB, ROOT, Server, descendants, wait_until

PNG = encode(photo(SIZE), "PNG")
SANITIZED = any(name in BINARY.read_bytes() for name in (b"__asan_init", b"__tsan_init"))


def is_running(pid: int) -> bool:
    with contextlib.suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] not in "ZX"
    return False


def threads_of(pid: int) -> int:
    with contextlib.suppress(OSError):
        return len(os.listdir(f"/proc/{pid}/task"))
    return 0


def own_bytes(pid: int) -> int:
    with contextlib.suppress(OSError):
        if found := re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()):
            return int(found[1]) << 10
    return 0


class IsolationCase(ServiceCase):
    def decoders(self) -> list[int]:
        """The nursery, and then its children."""
        return descendants(self.server.process.pid)

    def failures(self, cause: str) -> float:
        return self.server.metrics().get(f'tessera_decoder_failures_total{{cause="{cause}"}}', 0)

    def assert_serves(self) -> None:
        self.assert_photo(self.client().post("/v1/compress", PNG))

    def logged_events(self, event: str) -> list[str]:
        return [line["detail"] for line in self.server.log() if line["event"] == event]


class FaultyDecoders(IsolationCase):
    def start_faulty(self, *flags: str) -> None:
        flags = ("--threads", "2", "--isolation", "required", *flags)
        self.server = self.enterContext(Server(*flags, binary=BINARY.with_name("faulty_server")))

    def assert_each_fails(self, cause: str, naming: str, *faults: str) -> None:
        for fault in faults:
            with self.subTest(fault):
                before = self.failures(cause)
                reply = self.client().post("/v1/compress", PNG + fault.encode())
                self.assert_problem(reply, 422, "decoder_failed", naming)
                self.assertEqual(self.failures(cause), before + 1)
                self.assert_serves()
        wait_until(lambda: naming in "".join(self.logged_events("decoder_failed")), "it is logged")

    def start_hanging(self) -> Wire:
        upload = PNG + b"fault=hang"
        wait_until(lambda: max(map(threads_of, self.decoders())) <= 2, "no other is decoding")
        wire = self.wire(request_head("/v1/compress", len(upload)) + upload)
        self.server.wait_for_metric("tessera_running_jobs", 1)
        # Only a child that decodes starts threads.
        wait_until(lambda: max(map(threads_of, self.decoders())) > 2, "the decoder has the upload")
        return wire

    def test_a_forbidden_call(self) -> None:
        self.start_faulty()
        faults = [f"fault={call}" for call in ("open", "socket", "exec", "fork", "signal", "code")]
        self.assert_each_fails("forbidden_call", "forbidden system call", *faults, "early=open")

    def test_a_false_reply(self) -> None:
        self.start_faulty()
        lies = [f"fault={lie}" for lie in ("size", "kind", "span", "warning", "error", "babble")]
        lies += [f"fault={lie}" for lie in ("jfif", "comment", "segment")]
        lies += [f"early={lie}" for lie in ("size", "format", "map")]
        self.assert_each_fails("false_reply", "answered with", *lies)

    def test_a_profile_for_hdr_samples(self) -> None:
        self.start_faulty()
        reply = self.client().post("/v1/compress?codec=png", PNG + b"fault=hdr")
        self.assert_problem(reply, 422, "decoder_failed", "a profile for HDR samples")

    def test_rows_sent_ahead_must_make_the_whole_picture(self) -> None:
        self.start_faulty()
        sound, early = (self.client().post("/v1/compress", PNG + end) for end in (b"", b"fault=rows"))
        self.assertEqual((early.status, early.body), (200, sound.body))
        lies = [f"fault=rows-{lie}" for lie in ("none", "short", "long", "wide", "grey")]
        self.assert_each_fails("false_reply", " rows", *lies)

    @unittest.skipIf(SANITIZED, "a sanitizer takes the signals, and needs all the address space")
    def test_a_crash_or_too_much_memory(self) -> None:
        self.start_faulty()
        self.assert_each_fails("crashed", "crashed", "fault=trap", "fault=abort", "early=abort")
        self.assert_each_fails("crashed", "gave up", "fault=exit")
        self.assert_each_fails("memory", "more memory", "fault=hog", "early=hog")

    def test_every_route_confines_its_decoder(self) -> None:
        self.start_faulty()
        upload = PNG + b"early=open"
        for route in ("renditions?sizes=8", "probe", "compare", "inspect", "decompress"):
            with self.subTest(route):
                self.assert_problem(self.client().post("/v1/" + route, upload), 422, "decoder_failed")
        reply = self.client().post("/v1/probe", PNG + b"fault=open")
        self.assert_problem(reply, 422, "decoder_failed")

    def test_a_hang_ends_at_the_deadline(self) -> None:
        self.start_faulty("--deadline", "1")
        wires = [
            self.wire(request_head("/v1/compress", len(PNG + fault)) + PNG + fault)
            for fault in (b"fault=hang", b"early=hang")
        ]
        for wire in wires:
            self.assertIn(wire.reply().json()["code"], ("deadline_exceeded", "decoder_failed"))
        wait_until(lambda: self.failures("stopped") == self.failures("timeout") == 1, "both end")
        wait_until(lambda: len(self.decoders()) == 3, "both are gone")
        self.server.wait_until_idle()

    def test_a_hung_decoder_holds_up_no_other_request_and_goes_with_its_client(self) -> None:
        self.start_faulty()
        wire = self.start_hanging()
        self.assert_serves()
        wire.close()
        self.server.wait_for_metric('tessera_decoder_failures_total{cause="stopped"}', 1)
        self.assert_serves()

    def test_a_child_has_a_second_thread_only_while_a_worker_is_idle(self) -> None:
        def threads_meet(milliseconds: int) -> bool:
            reply = self.client().post("/v1/compress", PNG + b"fault=meet%d" % milliseconds)
            self.assert_photo(reply)
            return "threads_met" in [warning["code"] for warning in reply.report()["warnings"]]

        self.start_faulty()
        self.assertTrue(threads_meet(30_000))
        self.start_hanging()
        self.assertFalse(threads_meet(100))

    def test_killed_decoders_cost_only_the_request_in_hand(self) -> None:
        self.start_faulty()
        for count, victims in enumerate((slice(1, None), slice(1)), 1):
            wire = self.start_hanging()
            decoders = self.decoders()
            for pid in decoders[victims]:
                os.kill(pid, signal.SIGKILL)
            self.assert_problem(wire.reply(), 503, "decoder_unavailable", "was killed")
            self.assertEqual(self.failures("killed"), count)
            wait_until(lambda: not any(map(is_running, decoders[1:])), "they are dead")
            self.assert_serves()
            wait_until(lambda: len(self.decoders()) == 3, "they are replaced")

    def test_none_outlives_a_killed_server(self) -> None:
        self.start_faulty()
        self.start_hanging()
        decoders = self.decoders()
        self.server.process.kill()
        self.server.process.wait()
        wait_until(lambda: not any(map(is_running, decoders)), "all have gone")


class SoundDecoders(IsolationCase):
    def test_replies_are_the_same_with_and_without(self) -> None:
        # Larger than the shared window, and than the pieces that a header's reader keeps.
        large = photo((1100, 700))
        clear = photo(SIZE)
        clear.putalpha(clear.convert("L"))
        uploads = [encode(large, "TIFF", compression="packbits"), encode(clear, "PNG"), PNG[:-3000], PNG[:20]]
        uploads += [encode(photo(SIZE), kind) for kind in ("WEBP", "GIF")]
        # High enough for their rows to come back while they are decoded.
        uploads += [encode(large, "BMP"), encode(large, "PNG"), encode(large, "PNG")[:-90_000]]
        targets = ["/v1/compress?effort=fast", "/v1/compress?width=99&salvage=1", "/v1/probe"]
        targets += ["/v1/compress?effort=fast&salvage=1"]
        answers = []
        for mode in ("required", "off"):
            self.start("--isolation", mode)
            self.assertEqual(self.server.metrics()["tessera_decoders_confined"], mode != "off")
            self.assertEqual(bool(self.decoders()), mode != "off")
            replies = [self.client().post(target, file) for target in targets for file in uploads]
            answers.append([(reply.status, reply.body) for reply in replies])
        self.assertEqual({status for status, _ in answers[0]}, {200, 422})
        for confined, local in zip(*answers):
            self.assertEqual(confined, local)

    def test_a_decoder_never_holds_a_large_png_or_tiff_or_its_pixels(self) -> None:
        large = photo(SIZE).resize((4000, 3000))
        uploads = (encode(large, "TIFF", compression="packbits"), encode(large, "PNG", compress_level=0))
        targets = ("/v1/compress?width=256", "/v1/compress?effort=fast")
        for upload, target in itertools.product(uploads, targets):
            self.start("--isolation", "off")
            expected = self.client().post(target, upload).body
            self.start("--isolation", "required")
            idle = self.server.resident_mib()
            wire = self.wire(request_head(target, len(upload), "X-Request-Id: large") + upload)
            most = 0
            while not select.select([wire.socket], [], [], 0.005)[0]:
                most = max([most, *map(own_bytes, self.decoders())])
            self.assertEqual(wire.reply().body, expected)
            if not SANITIZED:
                self.assertLess(most, len(upload) // 2)
                in_server = (self.server.peak_mib() - idle) * MIB - len(upload)
                self.assertLessEqual(in_server + most, self.logged("large")["memory"])

    def test_our_own_readers_need_no_child_and_no_child_is_used_twice(self) -> None:
        self.start()
        # The child that tried out the confinement may still be on its way out.
        before: list[int] = []
        deadline = time.monotonic() + 60
        while (now := self.decoders()) != before or len(now) != 3:
            self.assertLess(time.monotonic(), deadline, "two are never waiting")
            before = now
            time.sleep(0.2)
        for upload in (JPEG, encode(photo(SIZE), "TIFF")):
            self.assert_photo(self.client().post("/v1/compress", upload))
        self.assertEqual(self.decoders(), before)
        self.assert_serves()
        wait_until(lambda: not any(map(is_running, before[1:])), "the used ones have gone")

    @unittest.skipUnless(os.geteuid() == 0 and not SANITIZED, "only root may look into a child")
    def test_a_child_inherits_nothing(self) -> None:
        self.start("--cors-origin", "https://secret.example", TESSERA_API_KEY="secret")
        self.wire()
        first = self.decoders()[0]
        os.kill(first, signal.SIGKILL)  # the next starts with that connection open
        wait_until(lambda: not is_running(first), "it is dead")
        self.assert_photo(self.client().post("/v1/compress", PNG, {"Authorization": "Bearer secret"}))
        wait_until(lambda: len(self.decoders()) == 3, "two are waiting")
        child = Path(f"/proc/{self.decoders()[1]}")
        wait_until(lambda: "Seccomp:\t2" in (child / "status").read_text(), "it is confined")
        try:
            held = {path.name: os.readlink(path)[:7] for path in (child / "fd").iterdir()}
        except PermissionError:
            self.skipTest("this root may not look into a child")
        self.assertEqual(held, dict(zip("01234", 3 * ["/dev/nu"] + 2 * ["socket:"])))
        self.assertNotIn(b"secret", (child / "environ").read_bytes() + (child / "cmdline").read_bytes())
        self.assertIn("CapPrm:\t" + "0" * 16, (child / "status").read_text())

    def test_a_signal_to_every_process_leaves_decoders_for_the_drain(self) -> None:
        self.start()
        wait_until(lambda: len(self.decoders()) == 3, "two are waiting")
        decoders = self.decoders()
        for pid in decoders:
            os.kill(pid, signal.SIGTERM)
        self.assert_serves()
        self.assertEqual(self.decoders()[0], decoders[0])
        decoders = self.decoders()
        self.assertEqual(self.server.stop(), 0)
        wait_until(lambda: not any(map(is_running, decoders)), "all have gone")

    def test_a_system_that_forbids_seccomp(self) -> None:
        forbid = installer(ALLOW, REFUSE, ["seccomp"])
        with self.assertRaisesRegex(RuntimeError, "--isolation required"):
            Server("--isolation", "required", before_start=forbid)
        self.server = self.enterContext(Server(before_start=forbid))
        self.assert_serves()
        self.assertEqual(self.server.metrics()["tessera_decoders_confined"], 0)
        wait_until(lambda: self.logged_events("not_confined"), "it says so")

    @unittest.skipUnless(shutil.which("systemd-analyze") and not SANITIZED, "needs systemd's lists")
    def test_the_calls_that_the_systemd_unit_allows_are_enough(self) -> None:
        unit = (ROOT / "deploy/tessera.service").read_text()
        [names] = re.findall(r"^SystemCallFilter=(.*)", unit, re.MULTILINE)
        confine = installer(REFUSE, ALLOW, expanded(names.split()))
        self.server = self.enterContext(Server("--isolation", "required", before_start=confine))
        self.assert_serves()
