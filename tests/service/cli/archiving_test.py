"""Archiving a tree, verifying it and restoring it."""

import os
import random
import shutil
import signal
from typing import Any

from cli_case import VIDEO, CliCase, faults

PACK = ("compress", "in", "-o", "packed", "--codec", "archive", "--copy-others")
RESTORE = ("decompress", "packed", "-o", "back", "--copy-others")


class ArchiveTest(CliCase):
    def library(self) -> None:
        for name in ("a.jpg", "a.JPG", "a.png", "Été 2019/Café au Lait.JPEG", "x" * 251 + ".jpg"):
            self.photo("in/" + name)
        for name in ("no extension", "misnamed.png", ".hidden", "b.jpg", "photo.tsr"):
            self.photo("in/" + name, kind="JPEG")
        whole = self.read("in/a.jpg")
        self.put("in/Été 2019/cut.jpg", whole[:900])
        self.put("in/cut.png", self.read("in/a.png")[:20])
        self.put("in/zeroed.jpg", bytes(512) + whole[512:])
        self.put("in/empty.jpg", b"")
        self.put("in/Videos/Clip 1.MP4", VIDEO)
        # Names that an archive, or the mark on such a name, would take.
        self.tessera("compress", "in/b.jpg", "-o", "in/a.jpg.tsr")
        self.put("in/a.jpg.tsr.kept", b"notes")
        self.put("in/b.jpg.tsr/notes.txt", b"notes")
        (self.root / "in/nothing yet").mkdir()
        (self.root / "in/latest").symlink_to("Videos")

    def times(self, folder: str) -> dict[str, int]:
        top = self.root / folder
        return {name: (top / name).stat().st_mtime_ns for name in self.tree(folder)}

    def finish_despite_kills(self, command: tuple[str, ...], seed: int, plain_disk: int) -> None:
        chance = random.Random(seed)
        for kills in range(100):
            env = faults(plain_disk=plain_disk, kill_at=chance.randrange(1, 30))
            done = self.tessera(*command, status=None, env=env)
            if done.returncode != -signal.SIGKILL:
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertGreater(kills, 2)
                return
        self.fail("the runs made no progress")

    def test_a_killed_run_is_resumed_verified_and_restored_to_the_identical_tree(self) -> None:
        self.library()
        for seed, plain_disk in ((1, 0), (2, 0), (3, 1)):
            with self.subTest(seed=seed):
                for folder in ("packed", "back"):
                    shutil.rmtree(self.root / folder, ignore_errors=True)
                self.finish_despite_kills(PACK, seed, plain_disk)
                self.assertLessEqual({"a.jpg.tsr", "a.JPG.tsr", "a.png"}, set(self.tree("packed")))
                self.assertIn(b"18 verified", self.tessera("verify", "packed").stdout)
                self.finish_despite_kills(RESTORE, seed, plain_disk)
                self.assertEqual(self.tree("back"), self.tree("in"))
                self.assertEqual(self.times("back"), self.times("in"))

    def test_a_tree_needs_no_records_to_be_restored(self) -> None:
        self.library()
        self.tessera(*PACK)
        (self.root / "packed").rename(self.root / "first")
        shutil.copytree(self.root / "first", self.root / "packed", True, None, shutil.copy)
        self.assertIn(b"8 verified", self.tessera("verify", "packed").stdout)
        self.tessera(*RESTORE)
        self.assertEqual(self.tree("back"), self.tree("in"))

    def test_verify_names_each_damaged_file(self) -> None:
        for name in "abcd":
            self.photo(f"in/{name}.jpg")
        self.put("in/clip.mp4", VIDEO)
        self.tessera(*PACK)
        for name, place in (("a.jpg.tsr", 0), ("b.jpg.tsr", 900), ("clip.mp4", 70_000)):
            content = bytearray(self.read("packed/" + name))
            content[place] ^= 1
            self.put("packed/" + name, bytes(content))
        os.truncate(self.root / "packed/c.jpg.tsr", 500)
        self.put("packed/notes.txt", b"added later")
        before = self.tree("")
        names = ("a.jpg.tsr", "b.jpg.tsr", "c.jpg.tsr", "clip.mp4")
        damaged = {"packed/" + name: "failed" for name in names}
        self.assertEqual(
            self.statuses("verify", "packed", status=1),
            {**damaged, "packed/d.jpg.tsr": "verified", "packed/notes.txt": "skipped"},
        )
        self.assertEqual(self.tree(""), before)
        self.tessera(*RESTORE, status=1)
        self.assertEqual([name for name in self.tree("back") if name.endswith(".jpg")], ["d.jpg"])

    def test_verify_never_passes_what_it_could_not_check(self) -> None:
        photo = self.photo("in/a.jpg").read_bytes()
        self.put("fake.tsr", photo)
        self.tessera("compress", "in/a.jpg", "-o", "a.tsr")
        self.tessera("verify", "a.tsr", "-", input=self.read("a.tsr"))
        cases: tuple[tuple[str, dict[str, Any], bytes], ...] = (
            ("in", {}, b"no archive here"),
            ("in/a.jpg", {}, b"isn't an archive"),
            ("fake.tsr", {}, b"isn't an archive"),
            ("-", {"input": photo}, b"isn't an archive"),
            ("absent", {}, b"No such file"),
        )
        for name, settings, cause in cases:
            self.assertIn(cause, self.tessera("verify", name, status=1, **settings).stderr)

    def test_an_archive_outside_a_tree_gives_its_original(self) -> None:
        photo = self.photo("a.jpg").read_bytes()
        self.tessera("compress", "a.jpg", "-o", "mixed/a.TSR")
        self.tessera("compress", "a.jpg", "-o", "mixed/b.JPEG.tsr")
        self.tessera("compress", "a.jpg", "-o", "mixed/c.tsr", "--codec", "block")
        self.tessera("decompress", "mixed/a.TSR", "-o", "one.jpg")
        self.assertEqual(self.read("one.jpg"), photo)
        self.tessera("decompress", "mixed", "-o", "all")
        tree = self.tree("all")
        self.assertEqual((tree.pop("c.png") or b"")[:4], b"\x89PNG")
        self.assertEqual(tree, {"a.jpg": photo, "b.JPEG": photo})
        done = self.tessera("decompress", "mixed/a.TSR", "-o", "one.png", status=2)
        self.assertIn(b"gives back its JPEG", done.stderr)
