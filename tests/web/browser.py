"""Drives one tab of headless Chromium over its DevTools pipe, as a person would use it."""

import base64
import json
import os
import select
import shutil
import signal
import tempfile
from pathlib import Path
from typing import Any, Self

from loadtest.server import wait_until

CHROMIUM = shutil.which(os.environ.get("TESSERA_CHROMIUM", "chromium"))
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
KEY_CODES = {"Tab": 9, "Enter": 13, "End": 35, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38,
             "ArrowRight": 39, "ArrowDown": 40}


class Browser:
    def __init__(self) -> None:
        assert CHROMIUM is not None
        self._folder = tempfile.TemporaryDirectory(prefix="tessera-", ignore_cleanup_errors=True)
        self.downloads = Path(self._folder.name, "downloads")
        flags = [*FLAGS, f"--user-data-dir={self._folder.name}/profile"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # Chromium won't start as root with its sandbox
        (its_input, commands), (self._replies, its_output) = os.pipe(), os.pipe()
        # It reads descriptor 3 and writes 4. Either pipe may be one of those now, hence the detour.
        moves = [(its_input, 200), (its_output, 201), (200, 3), (201, 4)]
        actions: list[tuple[Any, ...]] = [(os.POSIX_SPAWN_DUP2, *move) for move in moves]
        actions.append((os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0))
        self._pid = os.posix_spawn(CHROMIUM, [CHROMIUM, *flags], os.environ, file_actions=actions)
        os.close(its_input)
        os.close(its_output)
        self._commands = os.fdopen(commands, "wb")
        self._unread = b""
        self._last_id = 0
        self._session: dict[str, str] = {}
        self.events: list[dict[str, Any]] = []

        self.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.downloads))
        tab = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self._commands.close()
        os.kill(self._pid, signal.SIGTERM)
        os.waitpid(self._pid, 0)
        os.close(self._replies)
        self._folder.cleanup()

    def _receive(self) -> dict[str, Any]:
        while b"\0" not in self._unread:
            ready = select.select([self._replies], [], [], 120)[0]
            more = os.read(self._replies, 1 << 20) if ready else b""
            if not more:
                raise RuntimeError("Chromium stopped answering")
            self._unread += more
        text, _, self._unread = self._unread.partition(b"\0")
        message: dict[str, Any] = json.loads(text)
        return message

    def call(self, method: str, **params: Any) -> Any:
        self._last_id += 1
        command = {"id": self._last_id, "method": method, "params": params, **self._session}
        self._commands.write(json.dumps(command).encode() + b"\0")
        self._commands.flush()
        while (message := self._receive()).get("id") != self._last_id:
            self.events.append(message)
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def value(self, script: str) -> Any:
        """In `script`, $ is document.querySelector."""
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True,
                          awaitPromise=True, includeCommandLineAPI=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{script}: {reply['result']}")
        return reply["result"].get("value")

    def wait_for(self, script: str) -> None:
        wait_until(lambda: self.value(f"Boolean({script})"), script, 120)

    def text(self, selector: str) -> str:
        return str(self.value(f"$('{selector}').textContent"))

    def open(self, url: str, width: int = 1280, height: int = 900) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=1, mobile=width < 600)
        self.call("Page.navigate", url=url)
        self.wait_for(f"location.href.startsWith('{url}') && document.readyState === 'complete'")

    def choose_file(self, selector: str, path: Path) -> None:
        node = self.call("Runtime.evaluate", expression=f"document.querySelector('{selector}')")
        self.call("DOM.setFileInputFiles", files=[str(path)], objectId=node["result"]["objectId"])

    def place(self, selector: str, across: float = 0.5, down: float = 0.5) -> dict[str, float]:
        """Scrolls to an element, and gives the point at these shares of its width and height."""
        box = self.value(f"$('{selector}').scrollIntoView({{block: 'nearest'}}), "
                         f"$('{selector}').getBoundingClientRect().toJSON()")
        return {"x": box["x"] + across * box["width"], "y": box["y"] + down * box["height"]}

    def drag(self, start: dict[str, float], end: dict[str, float]) -> None:
        for kind, point in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **point)

    def click(self, selector: str, across: float = 0.5, down: float = 0.5) -> None:
        point = self.place(selector, across, down)
        self.drag(point, point)

    def press(self, *keys: str) -> None:
        for key in keys:
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key, code=key,
                          windowsVirtualKeyCode=KEY_CODES[key], text="\r" if key == "Enter" else "")

    def tab_to(self, element_id: str) -> None:
        for _ in range(40):
            if self.value("document.activeElement.id") == element_id:
                return
            self.press("Tab")
        raise AssertionError(f"Tab never reaches #{element_id}")

    def screenshot(self) -> bytes:
        """Of the whole page, as a PNG."""
        size = self.call("Page.getLayoutMetrics")["cssContentSize"]
        shot = self.call("Page.captureScreenshot", captureBeyondViewport=True,
                         clip={**size, "scale": 1})
        return base64.b64decode(shot["data"])
