"""Moving a whole library: copies, reports, dry runs, resuming and full disks."""

import json
import operator
import os
import re
import shutil

from cli_case import VIDEO, CliCase, faults
from PIL import Image

MOVE = ("compress", "in", "-o", "out", "--copy-others")


class LibraryTest(CliCase):
    def drawing(self, name: str) -> None:
        """Far smaller than any JPEG of it."""
        Image.new("1", (64, 48)).save(self.root / name)

    def test_the_new_tree_is_complete_and_keeps_its_times(self) -> None:
        cut = self.photo("in/a.jpg").read_bytes()[:1000]
        self.photo("in/a.JPG")
        self.photo("in/a.png")
        raw = self.photo("in/a.dng", kind="TIFF").read_bytes()
        others = {"trip/clip.mp4": VIDEO, "a.xmp": b"<x/>", ".nomedia": b"", "cut.jpg": cut}
        for name, content in {**others, "a.dng": raw}.items():
            self.put("in/" + name, content)
        (self.root / "in/empty").mkdir(mode=0o700)
        (self.root / "in/latest").symlink_to("trip")
        dated = ("a.jpg", "trip/clip.mp4", "trip", "empty", "cut.jpg")
        for name in dated:
            os.utime(self.root / "in" / name, ns=(0, 1_500_000_000_123_456_789))
        done = self.tessera(*MOVE, status=1)
        self.assertRegex(done.stderr, rb"^in/cut.jpg: failed: .* copied as it is.\n$")
        tree = self.tree("out")
        for name in ("a.jpg", "a.JPG", "a.png.jpg"):
            self.assertLess(len(tree.pop(name) or ""), len(self.read("in/a.jpg")))
        self.assertEqual(
            tree, {**others, "a.dng": raw, "trip": None, "empty": None, "latest": "trip"}
        )
        times = {(self.root / "out" / name).stat().st_mtime_ns for name in dated}
        self.assertEqual(times, {1_500_000_000_123_456_789})
        self.assertEqual((self.root / "out/empty").stat().st_mode & 0o777, 0o700)

    def test_a_larger_result_is_copied_unless_a_change_was_asked_for(self) -> None:
        self.photo("in/a.jpg")
        self.drawing("in/b.png")
        for flags in ((), ("--quality=90", "--metadata=keep", "--salvage"), ("--lossless",)):
            shutil.rmtree(self.root / "out", ignore_errors=True)
            done = self.tessera(*MOVE, *flags)
            self.assertEqual(sorted(self.tree("out")), ["a.jpg", "b.png"])
            self.assertEqual(self.read("out/b.png"), self.read("in/b.png"))
            if "--lossless" not in flags:
                self.assertIn(b"1 copied, 1 of them because the result would be larger", done.stdout)
            self.assertEqual(set(self.statuses(*MOVE, *flags).values()), {"unchanged"})
        for flag in (
            "--codec=jpeg",
            "--width=60",
            "--metadata=no-location",
            "--rotate=180",
            "--colour=srgb",
            "--hdr=drop",
        ):
            shutil.rmtree(self.root / "out")
            self.tessera(*MOVE, flag)
            self.assertEqual(sorted(self.tree("out")), ["a.jpg", "b.jpg"])

    def test_a_result_takes_the_place_of_the_copy_that_stood_in_for_it(self) -> None:
        self.put("in/clip.mp4", VIDEO)
        self.drawing("in/a.png")
        self.drawing("in/b.png")
        self.assertIn(b"may still show a position", self.tessera(*MOVE, "--metadata=strip").stdout)
        self.assertNotIn(b"position", self.tessera(*MOVE).stdout)
        self.put("out/b.png", b"edited since")
        self.tessera(*MOVE, "--metadata=strip")
        self.assertEqual(sorted(self.tree("out")), ["a.jpg", "b.jpg", "b.png", "clip.mp4"])

    def test_a_failed_photo_is_not_copied_with_metadata_that_was_to_go(self) -> None:
        self.put("in/a.jpg", self.photo("a.jpg").read_bytes()[:1000])
        self.assertIn(b"wasn't copied", self.tessera(*MOVE, "--metadata=strip", status=1).stderr)
        self.assertEqual(self.tree("out"), {})

    def test_the_report_has_a_line_for_each_file_and_is_no_input(self) -> None:
        self.photo('in/"été"\n.png')
        self.put("in/clip.mp4", VIDEO)
        self.put("in/cut.jpg", b"\xff\xd8\xff\xe0")
        for status in ("written", "unchanged"):
            self.tessera("compress", "in", "-o", "out", "--report", "in/run.jsonl", status=1)
            lines = [json.loads(line) for line in self.read("in/run.jsonl").splitlines()]
            photo, clip, cut = sorted(lines, key=operator.itemgetter("input"))
            self.assertEqual(
                (photo["status"], photo["output"], photo["output_bytes"]),
                (status, 'out/"été"\n.jpg', len(self.read('out/"été"\n.jpg'))),
            )
            if status == "written":
                self.assertEqual(photo["report"]["output"]["width"], 64)
            self.assertEqual((clip["status"], clip["input_bytes"]), ("skipped", len(VIDEO)))
            self.assertEqual(cut["status"], "failed")
            self.assertTrue(cut["reason"])

    def test_a_dry_run_writes_nothing_and_estimates_from_a_sample(self) -> None:
        for number in range(240):
            self.photo(f"in/{number}.{'png' if number < 40 else 'jpg'}", 16 + number * 7 % 90)
        self.put("in/clip.mp4", VIDEO)
        before = self.tree("")
        dry = self.tessera(*MOVE, "--dry-run").stdout
        self.tessera("compress", "in/0.png", "-o", "one.jpg", "--dry-run")
        self.assertEqual(self.tree(""), before)
        self.assertRegex(dry, rb"(?s)240 to write.*1 to copy.*sample of 6[01],")
        real = self.tessera(*MOVE).stdout
        estimate, saving = (float(re.findall(rb"\(([\d.]+)%\)", text)[0]) for text in (dry, real))
        self.assertAlmostEqual(estimate, saving, delta=2)
        self.assertIn(b"241 already done", self.tessera(*MOVE, "--dry-run").stdout)

    def test_only_what_has_changed_is_done_again(self) -> None:
        for env in (None, faults(plain_disk=1)):
            shutil.rmtree(self.root / "out", ignore_errors=True)
            for name in "abc":
                self.photo(f"in/{name}.bmp")
            self.put("in/clip.mp4", VIDEO)

            def redone(*flags: str, env: dict[str, str] | None = env) -> set[str]:
                found = self.statuses(*MOVE, *flags, env=env)
                return {name for name, status in found.items() if status != "unchanged"}

            self.assertEqual(len(redone()), 4)
            self.assertEqual(redone("--threads=1", "--overwrite"), set())
            # An edit that keeps the size and the time, and a new time with no edit.
            edited = (self.root / "in/a.bmp").stat()
            os.utime(self.photo("in/a.bmp"), ns=(edited.st_atime_ns, edited.st_mtime_ns))
            os.utime(self.root / "in/b.bmp", (0, 1_500_000_000))
            self.assertEqual(redone(), {"in/a.bmp"})
            self.assertEqual((self.root / "out/b.jpg").stat().st_mtime, 1_500_000_000)
            (self.root / "out/c.jpg").unlink()
            self.assertEqual(redone(), {"in/c.bmp"})
            self.assertEqual(redone("--quality=50"), {"in/a.bmp", "in/b.bmp", "in/c.bmp"})

    def test_a_finished_result_is_not_made_again_to_be_compared(self) -> None:
        """Each multipart reply has a new boundary, so none that was made again would match."""
        self.photo("in/a.jpg")
        for number, env in enumerate((None, faults(plain_disk=1))):
            command = ("compress", "in", "-o", f"out{number}", "--response=multipart")
            self.tessera(*command, env=env)
            self.assertEqual(self.statuses(*command, env=env), {"in/a.jpg": "unchanged"})

    def test_a_list_of_records_is_never_an_input(self) -> None:
        self.photo("in/a.jpg")
        self.tessera(*MOVE, env=faults(plain_disk=1))
        self.put("out/.tessera-12345.part", self.read("in/a.jpg"))
        self.assertIn(".tessera-records", self.tree("out"))
        self.tessera("compress", "out", "-o", "again", "--copy-others")
        self.assertEqual(list(self.tree("again")), ["a.jpg"])

    def test_a_full_disk_stops_the_run_with_one_message(self) -> None:
        for number in range(30):
            self.photo(f"in/{number}.jpg")
        self.tessera("compress", "in", "-o", "whole")
        done = self.tessera(*MOVE, status=1, env=faults(room=8000))
        self.assertRegex(done.stderr, rb"^tessera: Can't write out/\S+ No space.* disk is full.*\n$")
        kept = self.tree("out")
        self.assertLess(kept.items(), self.tree("whole").items())
        self.assertIn(f"\n{len(kept)} already done".encode(), self.tessera(*MOVE).stdout)
        self.assertEqual(self.tree("out"), self.tree("whole"))
