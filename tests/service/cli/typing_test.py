"""Commands, flags and paths as people type and mistype them."""

import os

from cli_case import CliCase


class TypingTest(CliCase):
    def test_a_mistyped_command_gets_the_nearest(self) -> None:
        for word, advice in (
            ("compres", "Did you mean compress?"),
            ("decomrpess", "Did you mean decompress?"),
            ("server", "Did you mean serve?"),
            ("convert", "Did you mean compress?"),
            ("-v", "Did you mean --version?"),
            ("--hlep", "Did you mean --help?"),
            ("--quality=70", "A command must come before"),
            ("a.jpg", "The commands are serve, compress"),
        ):
            self.assertIn(advice, self.tessera(word, "-o", "out", status=2).stderr.decode())
        self.assertIn(b"--copy-others", self.tessera("help", "compress").stdout)

    def test_a_mistyped_flag_or_value_gets_the_nearest(self) -> None:
        self.photo("in/a.jpg")
        self.photo("-b.jpg")
        for words, advice in (
            ("--qualty 70", "Did you mean --quality?"),
            ("--maxbytes=9000", "Did you mean --max-bytes?"),
            ("--copy-other", "Did you mean --copy-others?"),
            ("--dryrun", "Did you mean --dry-run?"),
            ("--strip", "Did you mean --metadata=strip?"),
            ("--remove-gps", "Did you mean --metadata=no-location?"),
            ("--no-verify", "Did you mean --verify=false?"),
            ("--force", "Did you mean --overwrite?"),
            ("-overwrite", "Did you mean --overwrite?"),
            ("-height 20", "Did you mean --height?"),
            ("-h 20", "Did you mean --height?"),
            ("-q 70", "Did you mean --quality?"),
            ("\u2013quality 70", "Did you mean --quality,"),
            ("\u2014dry-run", "Did you mean --dry-run,"),
            ("metadata=strip", "Did you mean --metadata=strip,"),
            ("--metadata stirp", "Did you mean strip?"),
            ("-r", "subfolders"),
            ("-b.jpg", "Put ./ in front"),
            ("--xyzzy", "compress --help"),
        ):
            with self.subTest(words):
                done = self.tessera("compress", "in", "-o", "out", *words.split(), status=2)
                self.assertIn(advice, done.stderr.decode())
        self.assertIn(b"Did you mean --port?", self.tessera("serve", "--prot=1", status=2).stderr)
        self.assertEqual(sorted(self.tree("")), ["-b.jpg", "in", "in/a.jpg"])

    def test_every_way_of_naming_the_output_is_read_alike(self) -> None:
        self.photo("a.jpg")
        for words in ("-o b.jpg", "-ob.jpg", "-o=b.jpg", "-O b.jpg", "--OUTPUT=b.jpg", "-o b.jpg\r"):
            self.tessera("Compress", "a.jpg", *words.split(" "))
            self.assertEqual(sorted(self.tree("")), ["a.jpg", "b.jpg"], words)
            (self.root / "b.jpg").unlink()

    def test_blanks_around_a_path_count_only_where_the_disk_has_them(self) -> None:
        self.photo("a.jpg")
        self.photo(" padded /b.jpg ", 70, "JPEG")
        self.tessera("compress", " a.jpg\u00a0", " padded /b.jpg ", "-o", " out ")
        self.tessera("compress", "a.jpg", "-o", " padded /c.jpg\t")
        self.assertEqual(sorted(self.widths("out").values()), [64, 70])
        self.assertEqual(self.widths(" padded "), {"b.jpg ": 70, "c.jpg": 64})

    def test_a_name_that_only_looks_the_same_is_pointed_out(self) -> None:
        stored = "in/E\u0301te\u0301.JPG"
        self.photo(stored)
        for typed in ("in/\u00c9t\u00e9.JPG", "in/\u00e9t\u00e9.jpg"):
            done = self.tessera("compress", typed, "-o", "a.jpg", status=1)
            self.assertIn(f"Did you mean {stored}?", done.stderr.decode())
        self.assertNotIn(b"mean", self.tessera("compress", "in/b", "-o", "a.jpg", status=1).stderr)

    def test_no_name_of_a_folder_is_special(self) -> None:
        names = ("[2019]", "[a,b]", "{}", "++", "serve", "width=10", "\u2013quiet", "no", " a ")
        for name in (*names, "-x"):
            self.photo(f"{name}/a.jpg")
        self.tessera("compress", *names, "-o", "[out]")
        self.tessera("compress", "-o", "[out]/-x", "--", "-x")
        self.assertEqual(set(self.widths("[out]")), {f"{name}/a.jpg" for name in (*names, "-x")})

    def test_another_spelling_of_the_same_options_redoes_nothing(self) -> None:
        """Each multipart reply has a new boundary, so none that was made again would match."""
        self.photo("in/a.jpg")
        command = ("compress", "in", "-o", "out", "--response=multipart")
        self.tessera(*command, "--max-bytes=5kB", "--verify=no")
        again = self.statuses(*command, "--verify=FALSE", "--max_bytes", "5000")
        self.assertEqual(again, {"in/a.jpg": "unchanged"})

    def test_mistakes_are_named_before_any_work(self) -> None:
        self.photo("in/a.png")
        for arguments, status, cause in (
            (("in", "-o", "out", "--quality=0"), 2, b"quality must be"),
            (("in", "-o", "in/a.png"), 2, b"must be a folder"),
            (("in", "-o", "-"), 2, b"one file"),
            (("in", "--verify", "false", "-o", "out"), 2, b"--verify=false"),
            (("in",), 2, b"--output"),
            (("in", "-o", "in/a.png/"), 2, b"must be a folder"),
            (("in", "-o", "--quiet"), 2, b"needs a path"),
            (("in", "-o", "in", "--copy-others"), 2, b"new tree"),
            (("in/a.png", "-o", "out", "--copy-others"), 2, b"needs a folder"),
            (("in", "-o", "out", "--report", "in/a.png"), 2, b"named like a photo"),
            (("in/a", "b.png", "-o", "out.jpg"), 2, b"quotes"),
            (("--output=", "out", "in"), 2, b"needs a value"),
            (("absent.jpg", "-o", "out"), 1, b"No such file"),
        ):
            self.assertIn(cause, self.tessera("compress", *arguments, status=status).stderr)
        self.assertFalse((self.root / "out").exists())

    def test_a_name_that_promises_another_format_is_refused(self) -> None:
        self.photo("a.jpg")
        for arguments, cause in (
            (("compress", "-o", "OUT.TIFF"), b"can't write tiff"),
            (("compress", "-o", "out.Heic"), b"can't write heif"),
            (("compress", "-o", "out.jxl"), b"can't write jxl"),
            (("compress", "-o", "out.tsr", "--codec", "jpeg"), b"writes a .jpg file"),
            (("compress", "-o", "out.JPG", "--codec", "block"), b"writes a .tsr file"),
            (("compress", "-o", "out.jpg", "--response", "json"), b"writes no image"),
            (("compress", "-o", "out.json"), b"can't write json"),
            (("decompress", "-o", "out.webp"), b"can't write webp"),
            (("decompress", "-o", "out.jpg"), b"can't write jpeg"),
            (("decompress", "-o", "out.png", "--format", "pnm"), b"writes a .pnm file"),
        ):
            with self.subTest(arguments):
                self.assertIn(cause, self.tessera(*arguments, "a.jpg", status=2).stderr)
        self.assertEqual(list(self.tree("")), ["a.jpg"])
        for name in ("out.JPEG", "out", "out.tmp"):
            self.tessera("compress", "a.jpg", "-o", name)
            self.assertEqual(self.read(name)[:2], b"\xff\xd8")

    def test_the_outputs_name_picks_the_format(self) -> None:
        self.photo("a.jpg")
        for name, start in (
            ("b.webp", rb"RIFF....WEBP"),
            ("B.PNG", rb"\x89PNG"),
            ("b.jpg.Avif", rb"....ftypavif"),
        ):
            self.tessera("compress", "a.jpg", "-o", name)
            self.assertRegex(self.read(name), rb"(?s)^" + start)
        self.tessera("compress", "a.jpg", "-o", "out/", "--format", "WebP")
        self.assertEqual(self.tree("out"), {"a.webp": self.read("b.webp")})

    def test_a_tilde_that_the_shell_left_means_home(self) -> None:
        self.photo("home/in/a.png")
        home = {**os.environ, "HOME": str(self.root / "home")}
        self.tessera("compress", "~/in", "--output=~/out", env=home)
        self.assertEqual(self.widths("home/out"), {"a.jpg": 64})
