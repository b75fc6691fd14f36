"""Puts a process under a system call filter, as systemd or a container's runtime would."""

import ctypes
import errno
import subprocess
from collections.abc import Callable, Iterable

ALLOW = 0x7FFF0000
REFUSE = 0x00050000 | errno.EPERM


def installer(default: int, action: int, calls: Iterable[str]) -> Callable[[], None]:
    """For a new process to call. Calls that this machine lacks are left out."""
    library = ctypes.CDLL("libseccomp.so.2")
    library.seccomp_init.restype = ctypes.c_void_p
    rules = ctypes.c_void_p(library.seccomp_init(default))
    for call in calls:
        number = library.seccomp_syscall_resolve_name(call.encode())
        library.seccomp_rule_add(rules, action, number, 0)

    def install() -> None:
        if library.seccomp_load(rules) != 0:
            raise OSError("the filter wasn't loaded")

    return install


def expanded(names: Iterable[str]) -> set[str]:
    """The calls that a unit's SystemCallFilter stands for."""
    calls = set()
    for name in names:
        if name.startswith("@"):
            listing = subprocess.check_output(["systemd-analyze", "syscall-filter", name], text=True)
            lines = [line.strip() for line in listing.splitlines()[1:]]
            calls |= expanded(line for line in lines if line and not line.startswith("#"))
        else:
            calls.add(name)
    return calls
