"""Headless Chromium, driven by its DevTools protocol over a pair of pipes."""
import base64
import json
import os
import subprocess
import time

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe",
         "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND"]


class Browser:
    def __init__(self, program, folder):
        # Chromium's own sandbox refuses to start as root.
        flags = FLAGS + [f"--user-data-dir={folder}"] + ["--no-sandbox"] * (os.geteuid() == 0)
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, env={**os.environ, "HOME": str(folder)})
        self.unread, self.calls, self.events, self.session = b"", 0, [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ["Page", "Runtime", "Network", "Log"]:
            self.call(f"{domain}.enable")

    def close(self):
        self.process.stdin.close()
        self.process.wait()
        self.process.stdout.close()

    def read(self):
        while b"\0" not in self.unread:
            more = self.process.stdout.read1()
            assert more, "the browser has gone"
            self.unread += more
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method, **parameters):
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.read()).get("id") != self.calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def heard(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def open(self, page, width, scheme, view=""):
        # Two addresses that differ only in their view would not load the page again.
        self.load("Page.navigate", url="about:blank")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=900,
                  deviceScaleFactor=1, mobile=width < 600)
        self.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.load("Page.navigate", url=page.as_uri() + view)

    def load(self, method, **parameters):
        self.events.clear()
        self.call(method, **parameters)
        while not self.heard("Page.loadEventFired"):
            self.read()

    def wait_until(self, expression):
        deadline = time.monotonic() + 60
        while not self.value(f"Boolean({expression})"):
            assert time.monotonic() < deadline, expression
            time.sleep(0.02)

    def step(self, pages):
        """Presses Back, for -1, or Forward."""
        history = self.call("Page.getNavigationHistory")
        entry = history["entries"][history["currentIndex"] + pages]
        self.call("Page.navigateToHistoryEntry", entryId=entry["id"])
        self.wait_until(f"location.href === {json.dumps(entry['url'])}")

    def download(self, selector, folder):
        self.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(folder))
        self.events.clear()
        self.click(selector)
        while "completed" not in [each["state"] for each in self.heard("Page.downloadProgress")]:
            self.read()

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                           awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def each(self, selector, expression="each.innerText"):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})]"
                          f".filter((each) => each.getClientRects().length)"
                          f".map((each) => {expression})")

    def click(self, selector):
        """With the mouse, so that what is covered or off the screen cannot be clicked."""
        box = self.each(selector, "(each.scrollIntoView({block: 'center'}), "
                                  "each.getBoundingClientRect().toJSON())")[-1]
        for kind in ["mousePressed", "mouseReleased"]:
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      x=box["x"] + box["width"] / 2, y=box["y"] + box["height"] / 2)

    def type(self, selector, text):
        self.click(selector)
        self.each(selector, "each.select()")
        self.call("Input.insertText", text=text)

    def photograph(self, file):
        file.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))
