"""`tessera compress` and `tessera decompress` on real files and folders."""

import json
import os
import pty
import resource

from cli_case import CliCase
from PIL import Image


class FileCommandsTest(CliCase):
    def test_one_file_gives_its_report(self) -> None:
        self.photo("a.png")
        done = self.tessera("compress", "a.png", "-o", "new/b.jpg", "--quality", "55", "--width=32")
        output = json.loads(done.stdout)["output"]
        self.assertEqual(
            (output["quality"], output["bytes"]), (55, (self.root / "new/b.jpg").stat().st_size)
        )
        self.assertEqual(self.widths("new"), {"b.jpg": 32})

    def test_flags_take_either_spelling_and_booleans_need_no_value(self) -> None:
        self.photo("a.jpg")
        for flag in ("--max-bytes=1200", "--max_bytes=1200", "--Max-Bytes=1200"):
            self.assertLessEqual(
                len(self.tessera("compress", "a.jpg", "-o", "-", flag).stdout), 1200
            )
        done = self.tessera("compress", "--lossless", "a.jpg", "--verify=no", "-o", "b.jpg")
        self.assertTrue(json.loads(done.stdout)["output"]["lossless"])
        self.assertNotIn("crosscheck", json.loads(done.stdout))

    def test_pipes_and_decompress(self) -> None:
        stream = self.tessera(
            "compress", "-", "-o", "-", input=self.photo("a.png").read_bytes()
        ).stdout
        (self.root / "a.jpg").write_bytes(stream)
        for name, kind in (("out.png", "PNG"), ("out.PPM", "PPM")):
            self.tessera("decompress", "a.jpg", "-o", name)
            with Image.open(self.root / name) as ours, Image.open(self.root / "a.jpg") as theirs:
                self.assertEqual((ours.format, ours.tobytes()), (kind, theirs.tobytes()))

    def test_a_tree_is_mirrored_with_its_dates(self) -> None:
        os.utime(self.photo("in/2019/x y/Été 📷.JPEG", 70), (1_500_000_000, 1_500_000_000))
        self.photo("in/no extension", 71, "PNG")
        self.photo("in/-misnamed.png", 72, "JPEG")
        self.photo(os.fsdecode(b"in/caf\xe9.png"), 73)
        (self.root / "in/loop").symlink_to(".")
        done = self.tessera("compress", "in", "-o", "out")
        self.assertEqual(
            self.widths("out"),
            {
                "2019/x y/Été 📷.JPEG": 70,
                "no extension.jpg": 71,
                "-misnamed.jpg": 72,
                os.fsdecode(b"caf\xe9.jpg"): 73,
            },
        )
        self.assertEqual((self.root / "out/2019/x y/Été 📷.JPEG").stat().st_mtime, 1_500_000_000)
        self.assertEqual(done.stderr, b"in/loop: skipped: a link to a folder\n")
        self.assertRegex(
            done.stdout, rb"^4 written, 1 skipped, 0 failed .* saved .* kB \(\d+\.\d%\)"
        )

    def test_names_do_not_collide(self) -> None:
        for width, name in enumerate(("a.png", "a.jpg", "A.ppm", "a.png.jpg"), 60):
            self.photo("in/" + name, width)
        self.tessera("compress", "in", "-o", "out")
        self.assertEqual(
            self.widths("out"), {"a.png-2.jpg": 60, "a.jpg": 61, "A.ppm.jpg": 62, "a.png.jpg": 63}
        )
        self.tessera("compress", str(self.photo("other/a.jpg")), "in/a.jpg", "-o", "both")
        self.assertEqual(self.widths("both"), {"a.jpg": 64, "a.jpg.jpg": 61})

    def test_an_input_is_never_overwritten(self) -> None:
        original = self.photo("in/a.jpg").read_bytes()
        self.photo("in/a.png", 50)
        (self.root / "link.jpg").symlink_to("in/a.jpg")
        (self.root / "out").mkdir()
        (self.root / "out/a.png.jpg").symlink_to("../in/a.jpg")
        for output in ("in/a.jpg", "in/../in/a.jpg", "link.jpg"):
            self.assertIn(
                b"replace", self.tessera("compress", "in/a.jpg", "-o", output, status=2).stderr
            )
        self.tessera("compress", "in", "-o", "out")
        self.assertIn(b"replace", self.tessera("compress", "in", "-o", "in", status=1).stderr)
        self.assertEqual((self.root / "in/a.jpg").read_bytes(), original)
        self.assertEqual(self.width_of("in/a.png.jpg"), 50)

    def test_an_original_beside_the_input_is_not_taken_for_an_earlier_result(self) -> None:
        self.photo("in/a.png", 50)
        self.photo("in/a.jpg", 60)
        self.tessera("compress", "in/a.png", "-o", "in/")
        self.assertEqual(self.widths("in"), {"a.png": 50, "a.jpg": 60, "a.png.jpg": 50})
        with (self.root / "in/a.jpg").open("rb") as piped:
            self.tessera("compress", "-", "-o", "in/a.jpg", stdin=piped, status=2)

    def test_a_private_photo_stays_private(self) -> None:
        self.photo("in/a.png").chmod(0o400)
        self.photo("in/b.png").chmod(0o644)
        self.tessera("compress", "in", "-o", "out", umask=0o022)
        modes = [(self.root / "out" / name).stat().st_mode & 0o777 for name in ("a.jpg", "b.jpg")]
        self.assertEqual(modes, [0o600, 0o644])

    def test_results_inside_the_input_are_not_taken_as_input(self) -> None:
        self.photo("in/a.png")
        for _ in range(2):
            self.tessera("compress", "in", "-o", "in/small")
        self.assertEqual(self.widths("in/small"), {"a.jpg": 64})

    def test_bad_files_fail_and_other_files_are_skipped(self) -> None:
        good = self.photo("in/z.jpg").read_bytes()
        contents = {
            "cut.jpg": good[:1500],
            "empty.png": b"",
            "\x1b[2J.jpg": b"text",
            "notes.txt": b"text",
            "._z.jpg": b"\0\5\26\7",
            "clip.mp4": b"\0\0\0\20ftypisom\0\0\0\0",
        }
        for name, content in contents.items():
            (self.root / "in" / name).write_bytes(content)
        done = self.tessera("compress", "in", "-o", "out", status=1)
        self.assertEqual(self.widths("out"), {"z.jpg": 64})
        self.assertIn(b"1 written, 3 skipped, 3 failed", done.stdout)
        self.assertIn(b"in/cut.jpg: failed: ", done.stderr)
        self.assertNotIn(b"\x1b", done.stderr)
        quiet = self.tessera("compress", "in", "-o", "out", "--quiet", status=1)
        self.assertEqual((quiet.stdout, len(quiet.stderr.splitlines())), (b"", 3))

    def test_a_failed_write_leaves_the_old_file_and_no_other(self) -> None:
        def fill_the_disk() -> None:
            resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

        self.photo("a.png", 200)
        self.photo("out/a.jpg", 20)
        for output in ("out/", "out/a.jpg"):
            done = self.tessera(
                "compress", "a.png", "-o", output, "--overwrite", status=1, preexec_fn=fill_the_disk
            )
            self.assertIn(b"Can't write out/a.jpg", done.stderr)
            self.assertEqual(self.widths("out"), {"a.jpg": 20})

    def test_probe_lists_the_images_of_a_folder(self) -> None:
        self.photo("in/trip/b.png", 70)
        self.photo("in/a.JPG", 60)
        self.put("in/a.xmp", b"<x/>")
        lines = self.tessera("probe", "in").stdout.splitlines()
        self.assertEqual([json.loads(line)["width"] for line in lines], [60, 70])

    def test_a_terminal_gets_a_progress_bar(self) -> None:
        self.photo("in/a.jpg")
        self.photo("in/b.jpg")
        screen, terminal = pty.openpty()
        with open(screen, "rb", 0) as shown, open(terminal, "wb") as stderr:
            self.tessera("compress", "in", "-o", "out", stderr=stderr)
            stderr.write(b"end")
            stderr.flush()
            text = b""
            while not text.endswith(b"end"):
                text += shown.read(4096)
        self.assertRegex(text, rb"\[#{15}-{15}\] 1/2, \d+ s left.*\[#{30}\] 2/2")
