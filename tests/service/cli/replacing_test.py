"""Which files a run over a folder may replace, and which it must spare."""

import os
import shutil

from cli_case import VIDEO, CliCase, faults
from PIL import Image


class ReplacingTest(CliCase):
    def assert_spared(self, *arguments: str, cause: bytes = b"--overwrite") -> None:
        before = self.tree("")
        self.assertIn(cause, self.tessera(*arguments, status=1).stderr)
        self.assertEqual(self.tree(""), before)

    def forget(self, name: str) -> None:
        """Leaves the file as Tessera 0.1 wrote it, or as a copy of its tree has it."""
        os.removexattr(self.root / name, "user.tessera")

    def date_alike(self, *names: str) -> None:
        for name in names:
            os.utime(self.root / name, (1_500_000_000, 1_500_000_000))

    def test_another_photo_is_spared_until_overwrite_is_given(self) -> None:
        self.photo("in/a.jpg", 70)
        self.photo("out/a.jpg", 50)
        self.assert_spared("compress", "in", "-o", "out")
        self.assert_spared("compress", "in/a.jpg", "-o", "out")
        self.assert_spared("compress", "in", "-o", "out", "--dry-run")
        self.tessera("compress", "in", "-o", "out", "--overwrite")
        self.assertEqual(self.widths("out"), {"a.jpg": 70})

    def test_the_result_of_another_folders_photo_is_spared(self) -> None:
        self.photo("2019/a.jpg")
        self.photo("2020/a.jpg")
        self.date_alike("2019/a.jpg", "2020/a.jpg")
        for flag in ("--metadata=keep", "--metadata=strip", "--width=20"):
            self.tessera("compress", "2019", "-o", "out", flag)
            self.assert_spared("compress", "2020", "-o", "out", flag, cause=b"another file")
            self.forget("out/a.jpg")
            self.assert_spared("compress", "2020", "-o", "out", flag)

    def test_a_formatted_card_is_another_folder(self) -> None:
        self.photo("card/IMG_0001.JPG")
        self.tessera("compress", "card", "-o", "out")
        (self.root / "card").rename(self.root / "old card")
        self.photo("card/IMG_0001.JPG")
        self.assert_spared("compress", "card", "-o", "out")

    def test_the_same_photos_result_is_replaced_wherever_the_photo_lies(self) -> None:
        self.photo("in/a.png")
        self.tessera("compress", "in/a.png", "-o", "out/a.jpg", "--metadata=strip")
        self.tessera("compress", "in", "-o", "out", "--width=40")
        self.assertEqual(self.widths("out"), {"a.jpg": 40})
        (self.root / "in").rename(self.root / "moved")
        self.tessera("compress", "moved", "-o", "out", "--width=30")
        self.assertEqual(self.widths("out"), {"a.jpg": 30})

    def test_a_result_without_a_record_is_known_by_its_picture(self) -> None:
        self.photo("in/a.jpg", 300)
        for flags, name in (
            (("--metadata=strip",), "a.jpg"),
            (("--effort=fast", "--quality=60"), "a.jpg"),
            (("--width=30", "--height=40", "--fit=cover"), "a.jpg"),
            (("--lossless",), "a.jpg"),
            (("--codec=block", "--quality=90"), "a.tsr"),
        ):
            with self.subTest(flags):
                self.tessera("compress", "in", "-o", "out", *flags)
                self.forget("out/" + name)
                codec = "--codec=block" if name == "a.tsr" else "--codec=jpeg"
                again = self.statuses("compress", "in", "-o", "out", codec, "--width=99")
                self.assertEqual(again, {"in/a.jpg": "written"})

    def test_so_is_the_result_of_a_deep_or_cmyk_picture(self) -> None:
        with Image.open(self.photo("in/a.png")) as image:
            image.convert("CMYK").save(self.root / "in/b.tiff")
            image.convert("I").point(lambda value: value * 257).save(self.root / "in/a.png")
        self.tessera("compress", "in", "-o", "out")
        self.forget("out/a.jpg")
        self.forget("out/b.jpg")
        self.tessera("compress", "in", "-o", "out", "--width=40")
        self.assertEqual(self.widths("out"), {"a.jpg": 40, "b.jpg": 40})

    def test_an_original_is_spared_when_the_folders_are_swapped(self) -> None:
        self.photo("photos/a.jpg")
        self.photo("photos/b.png")
        self.tessera("compress", "photos", "-o", "small")
        (self.root / "small/b.jpg").rename(self.root / "b.jpg")
        self.assert_spared("compress", "small", "-o", "photos")
        self.assert_spared("decompress", "b.jpg", "-o", "photos")

    def test_another_programs_copy_of_the_photo_is_spared(self) -> None:
        (self.root / "out").mkdir()
        with Image.open(self.photo("in/a.png")) as image:
            image.save(self.root / "out/a.jpg", quality=90)
        self.date_alike("in/a.png", "out/a.jpg")
        self.assert_spared("compress", "in", "-o", "out")

    def test_a_result_that_was_edited_is_spared_but_a_stump_is_not(self) -> None:
        self.photo("in/a.jpg")
        self.tessera("compress", "in", "-o", "out")
        result = self.read("out/a.jpg")
        self.photo("out/a.jpg", 20)
        self.assert_spared("compress", "in", "-o", "out", cause=b"has changed")
        for length in (0, 500):
            self.put("out/a.jpg", result[:length])
            self.tessera("compress", "in", "-o", "out")
            self.assertEqual(self.read("out/a.jpg"), result)

    def test_a_copy_spares_another_file_and_replaces_its_own(self) -> None:
        self.put("in/clip.mp4", VIDEO)
        self.put("other/clip.mp4", VIDEO[:-1] + b"x")
        self.date_alike("in/clip.mp4", "other/clip.mp4")
        self.tessera("compress", "in", "-o", "out", "--copy-others")
        self.assert_spared("compress", "other", "-o", "out", "--copy-others")
        self.put("in/clip.mp4", VIDEO[:1000])
        self.tessera("compress", "in", "-o", "out", "--copy-others")
        self.assertEqual(self.read("out/clip.mp4"), VIDEO[:1000])

    def test_a_photo_that_has_been_damaged_leaves_its_result_alone(self) -> None:
        whole = self.photo("in/a.jpg").read_bytes()
        self.tessera("compress", "in", "-o", "out", "--copy-others")
        self.put("in/a.jpg", whole[:1000])
        self.assert_spared("compress", "in", "-o", "out", "--copy-others", cause=b"failed")

    def test_writing_beside_the_inputs_twice_makes_no_new_files(self) -> None:
        for number, env in enumerate((None, faults(plain_disk=1))):
            folder = f"in{number}"
            for name in ("a.jpg", "a.png", "b.png", "deep/c.bmp"):
                self.photo(f"{folder}/{name}")
            for inputs in (folder, f"{folder}/a.png"):
                self.tessera("compress", inputs, "-o", folder, status=None, env=env)
                first = self.tree(folder)
                self.assertLessEqual({"a.png.jpg", "b.jpg", "deep/c.jpg"}, set(first))
                self.tessera("compress", inputs, "-o", folder, "--overwrite", status=None, env=env)
                self.assertEqual(self.tree(folder), first)

    def test_results_never_land_among_other_inputs(self) -> None:
        self.photo("photos/2019/2019/a.png")
        self.assert_spared("compress", "photos/2019", "-o", "photos", cause=b"among other inputs")

    def test_overwrite_reaches_nothing_through_a_link(self) -> None:
        for name in ("a", "b", "c"):
            self.photo(f"in/{name}.jpg", 70)
        for name in ("elsewhere/a.jpg", "elsewhere/b.jpg", "out/c.jpg"):
            self.photo(name, 50)
        (self.root / "out/a.jpg").symlink_to("../elsewhere/a.jpg")
        (self.root / "out/b.jpg").hardlink_to(self.root / "elsewhere/b.jpg")
        (self.root / "in/d.jpg").symlink_to("../out/c.jpg")
        self.tessera("compress", "in", "-o", "out", "--overwrite")
        self.assertEqual(self.widths("elsewhere"), {"a.jpg": 50, "b.jpg": 50})
        self.assertEqual(
            self.widths("out"),
            {"a.jpg": 70, "b.jpg": 70, "c.jpg": 50, "c.jpg.jpg": 70, "d.jpg": 50},
        )

    def test_a_tree_of_hard_links_to_the_inputs_is_spared(self) -> None:
        self.photo("in/a.jpg")
        shutil.copytree(self.root / "in", self.root / "out", copy_function=os.link)
        self.assert_spared("compress", "in", "-o", "out", "--overwrite", cause=b"replace it")

    def test_a_single_named_file_is_replaced(self) -> None:
        self.photo("a.png", 70)
        self.photo("out/b.jpg", 50)
        self.tessera("compress", "a.png", "-o", "out/b.jpg")
        self.assertEqual(self.widths("out"), {"b.jpg": 70})

    def test_the_report_never_replaces_an_input(self) -> None:
        self.photo("in/a.jpg")
        self.put("in/a.json", b'{"title": "a"}')
        self.tessera("compress", "in", "-o", "out", "--report", "in/a.json", status=2)
        self.assertEqual(self.read("in/a.json"), b'{"title": "a"}')
