"""Headless Chromium, driven through its debugging pipe, on pages of the disk."""

import base64
import fcntl
import json
import os
import select
import shutil
import subprocess
import sys
import tempfile
import time

PROGRAM = shutil.which("chromium") or shutil.which("chromium-browser")
PHONE = {"width": 375, "height": 667, "deviceScaleFactor": 2, "mobile": True}
DESKTOP = {"width": 1366, "height": 768, "deviceScaleFactor": 1, "mobile": False}
_FLAGS = (
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-default-apps",
    "--disable-extensions",
    "--disable-sync",
    "--no-pings",
    "--host-resolver-rules=MAP * ~NOTFOUND",
)
_KEYS = {"Enter": 13, "Tab": 9, "Home": 36, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
# Chromium reads its orders from descriptor 3, and answers on 4.
_START = (
    "import os, sys; os.dup2(int(sys.argv[1]), 3); os.dup2(int(sys.argv[2]), 4); os.execv(sys.argv[3], sys.argv[3:])"
)


def _above_four(descriptor):
    moved = fcntl.fcntl(descriptor, fcntl.F_DUPFD, 5)
    os.close(descriptor)
    return moved


class Browser:
    """`requests` and `errors` are those of the page that is open."""

    def __init__(self):
        self._profile = tempfile.mkdtemp()
        (orders, self._out), (self._in, replies) = os.pipe(), os.pipe()
        ends = [_above_four(orders), _above_four(replies)]
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []  # it does not start otherwise
        command = [PROGRAM, *_FLAGS, *as_root, f"--user-data-dir={self._profile}", "about:blank"]
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, ends), *command],
            pass_fds=ends,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for end in ends:
            os.close(end)
        self._count, self._buffer, self._session, self._target = 0, b"", None, None
        self.requests, self.errors, self._loaded = [], [], False

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self._out)  # it leaves when its pipe is closed
        try:
            self._process.wait(10)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        os.close(self._in)
        shutil.rmtree(self._profile, ignore_errors=True)

    def _read(self):
        while b"\0" not in self._buffer:
            assert select.select([self._in], [], [], 120)[0], "Chromium does not answer"
            chunk = os.read(self._in, 1 << 20)
            assert chunk, "Chromium has stopped"
            self._buffer += chunk
        text, _, self._buffer = self._buffer.partition(b"\0")
        message = json.loads(text)
        method, details = message.get("method"), message.get("params")
        if method == "Network.requestWillBeSent" and not details["request"]["url"].startswith("data:"):
            self.requests.append(details["request"]["url"])
        elif method in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled") or (
            method == "Log.entryAdded" and details["entry"]["level"] in ("warning", "error")
        ):
            self.errors.append(details)
        self._loaded |= method == "Page.loadEventFired"
        return message

    def send(self, method, **details):
        self._count += 1
        session = {} if method.startswith("Target.") else {"sessionId": self._session}
        os.write(
            self._out, json.dumps({"id": self._count, "method": method, "params": details, **session}).encode() + b"\0"
        )
        while (reply := self._read()).get("id") != self._count:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def open(self, path, screen=DESKTOP, link=""):
        """A dossier's web page. It gives the seconds until the map was first drawn."""
        self.load(path, screen, link)
        return int(self.value("document.body.dataset.ready")) / 1000

    def load(self, path, screen=DESKTOP, link=""):
        """Any page, in a new tab."""
        if self._target:
            self.send("Target.closeTarget", targetId=self._target)
        self._target = self.send("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.send("Target.attachToTarget", targetId=self._target, flatten=True)["sessionId"]
        self._touch = screen["mobile"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.send(f"{domain}.enable")
        self.send("Emulation.setDeviceMetricsOverride", **screen)
        self.send("Emulation.setTouchEmulationEnabled", enabled=self._touch)
        self.requests, self.errors, self._loaded = [], [], False
        self.send("Page.navigate", url=path.resolve().as_uri() + link)
        while not self._loaded:
            self._read()
        self.settle()
        assert not self.errors, self.errors

    def wait_for_page(self, action):
        """Do what leads to another page, and wait for that one."""
        self._loaded = False
        action()
        while not self._loaded:
            self._read()

    def wait_until(self, condition):
        """Through any page that sends the browser on."""
        for _ in range(600):
            reply = self.send("Runtime.evaluate", expression=f"Boolean({condition})", returnByValue=True)
            if reply["result"].get("value") is True:
                return
            time.sleep(0.05)
        raise AssertionError(f"never true: {condition}")

    def value(self, expression):
        reply = self.send("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def settle(self, seconds=0):
        frames = "requestAnimationFrame(() => requestAnimationFrame(done))"
        self.value(f"new Promise((done) => setTimeout(() => {frames}, {1000 * seconds}))")

    def text(self, selector):
        return " ".join(self.value(f"document.querySelector({selector!r}).innerText").split())

    def middle(self, selector):
        box = self.value(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
        assert box["width"] and box["height"], f"{selector} is hidden"
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def touch(self, kind, *points):
        fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
        self.send("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=fingers)

    def mouse(self, kind, x, y, **more):
        self.send("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, button="left", clickCount=1, **more)

    def tap(self, x, y):
        if self._touch:
            self.touch("Start", (x, y))
            self.touch("End")
        else:
            self.mouse("Pressed", x, y)
            self.mouse("Released", x, y)

    def press(self, key):
        text = {"text": "\r"} if key == "Enter" else {}
        self.send("Input.dispatchKeyEvent", type="keyDown", key=key, windowsVirtualKeyCode=_KEYS.get(key, 0), **text)

    def search(self, words):
        self.value("document.getElementById('query').focus(); document.getElementById('query').select()")
        self.send("Input.insertText", text=words)
        self.press("Enter")

    def save(self, path):
        """A screenshot, or the printed sheet."""
        self.settle()
        if path.suffix == ".pdf":
            reply = self.send("Page.printToPDF", paperWidth=8.27, paperHeight=11.69)
        else:
            reply = self.send("Page.captureScreenshot")
        path.write_bytes(base64.b64decode(reply["data"]))
        return path
