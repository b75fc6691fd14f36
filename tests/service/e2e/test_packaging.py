"""The notices that go with a build, and how ./run chooses packages."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from loadtest.server import BINARY, ROOT

# Their licences ask for no notice in a program that links them.
TOOLCHAIN = re.compile(r"lib(c|m|mvec|gcc_s|stdc\+\+|asan|ubsan|tsan)\.so|ld-linux")


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@unittest.skipIf(shutil.which("dpkg-query") is None, "the notices come from Debian's packages")
class Notices(unittest.TestCase):
    def test_every_library_in_the_binary_has_its_notice(self) -> None:
        notices = output(ROOT / "scripts/notices.sh")
        sources = set(re.findall(r"^======== .* source package (\S+)", notices, re.MULTILINE))
        needed = re.findall(r"NEEDED\s+(\S+)", output("objdump", "-p", BINARY))
        linked = [f"*/{name}" for name in needed if not TOOLCHAIN.match(name)]
        headers = ["boost/asio.hpp", "CLI/App.hpp", "eigen3/Eigen/Core", "fmt/format.h"]
        owners = output("dpkg-query", "-S", *linked, *(f"/usr/include/{name}" for name in headers))
        packages = {line.split(": ")[0] for line in owners.splitlines()}
        wanted = set(output("dpkg-query", "-W", "-f", "${source:Package}\n", *packages).split())
        self.assertGreater(len(wanted), 10)
        self.assertEqual(wanted - sources, set())
        self.assertIn("is based in part on the work of the Independent JPEG Group.", notices)
        self.assertIn("== /usr/share/common-licenses/Apache-2.0 ==", notices)


class Installing(unittest.TestCase):
    """Against stand-ins for dpkg and apt, so that nothing is installed."""

    def install(self, offered: str | None, installed: str = "") -> tuple[list[str], str]:
        """What apt is asked for, and what the user is told. None is a system without apt."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "group.txt").write_text("cmake  # a comment\n\nnew-dev | old-dev\nplugin?\n")
        scripts = {
            "dpkg-query": f'case " {installed} " in *" $4 "*) printf installed;; esac',
            "apt-cache": f'case " {offered} " in *" $2 "*) echo "Candidate: 1";; esac',
            "apt-get": f'[ "$1" = update ] || echo "$@" >>{folder}/asked',
            "sudo": 'exec "$@"',
        }
        for name, script in scripts.items() if offered is not None else ():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)
        for name in ("dirname", "env", "fold", "sed"):
            os.symlink(f"/usr/bin/{name}", folder / name)
        (folder / "asked").touch()
        steps = 'set -euo pipefail; source "$0"; package_lists=$PATH; install_packages group'
        result = subprocess.run(["/bin/bash", "-c", steps, ROOT / "scripts/packages.sh"], check=True,
                                env={"PATH": str(folder)}, capture_output=True, text=True)
        return (folder / "asked").read_text().partition("recommends")[2].split(), result.stderr

    def test_it_takes_the_first_alternative_that_is_offered(self) -> None:
        self.assertEqual(self.install("cmake old-dev")[0], ["cmake", "old-dev"])
        everything = "cmake old-dev new-dev plugin"
        self.assertEqual(self.install(everything)[0], ["cmake", "new-dev", "plugin"])

    def test_it_is_silent_when_nothing_is_missing(self) -> None:
        self.assertEqual(self.install("cmake new-dev", installed="cmake old-dev"), ([], ""))

    def test_it_names_what_the_system_lacks(self) -> None:
        asked, told = self.install("cmake")
        self.assertEqual(asked, ["cmake"])
        self.assertTrue(told.endswith("calls:\n  new-dev or old-dev\n"), told)
        self.assertIn("cmake new-dev or old-dev plugin", self.install(None)[1])
