"""Runs that are killed, at every step that changes the disk, and then started again."""

import itertools
import shutil
import signal

from cli_case import VIDEO, CliCase, faults


class ResumeTest(CliCase):
    def identities(self, folder: str) -> dict[str, tuple[int, int]]:
        """These change when a file is written again."""
        found = (self.root / folder).rglob("*")
        return {
            str(path): (path.stat().st_ino, path.stat().st_mtime_ns)
            for path in found
            if path.is_file() and not path.name.startswith(".tessera-")
        }

    def check_every_kill(self, plain_disk: int, earlier: tuple[str, ...] | None) -> None:
        self.photo("in/a.png")
        self.photo("in/trip/b.jpg")
        self.put("in/trip/clip.mp4", VIDEO)
        command = ("compress", "in", "--copy-others", "--threads=1", "-o")
        disk = faults(plain_disk=plain_disk)
        self.tessera(*command, "whole")
        whole = self.tree("whole")
        for step in itertools.count(1):
            shutil.rmtree(self.root / "out", ignore_errors=True)
            if earlier:
                self.tessera(*command, "out", *earlier, env=disk)
            before = self.tree("out")
            killer = faults(plain_disk=plain_disk, kill_at=step)
            done = self.tessera(*command, "out", status=None, env=killer)
            if done.returncode != -signal.SIGKILL:
                self.assertEqual(done.returncode, 0)
                self.assertGreater(step, 8)
                return
            left = self.tree("out")
            for name, content in left.items():
                if not (name.split("/")[-1].startswith(".tessera-") and (plain_disk or earlier)):
                    self.assertIn(content, (whole[name], before.get(name, whole[name])), name)
            finished = {
                path: identity
                for path, identity in self.identities("out").items()
                if left[name := path.removeprefix(f"{self.root}/out/")] == whole[name]
            }
            self.tessera(*command, "out", env=disk)
            self.assertLessEqual(finished.items(), self.identities("out").items())
            lists = (".tessera-records", "trip/.tessera-records") if plain_disk else ()
            tree = {name: data for name, data in self.tree("out").items() if name not in lists}
            self.assertEqual(tree, whole, f"killed at step {step}")

    def test_a_first_run(self) -> None:
        self.check_every_kill(0, None)

    def test_a_run_that_replaces_earlier_results(self) -> None:
        self.check_every_kill(0, ("--quality=30",))

    def test_a_first_run_on_a_disk_like_exfat(self) -> None:
        self.check_every_kill(1, None)

    def test_a_replacing_run_on_a_disk_like_exfat(self) -> None:
        self.check_every_kill(1, ("--quality=30",))
