"""usage: report.py DRAYMAN

Opens the sample day's report in headless Chromium and chooses a vehicle.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

OPACITIES = "[...document.querySelectorAll('.v%d')].map(element => +getComputedStyle(element).opacity)"


class Browser:
    """One tab, driven over the DevTools pipe."""

    def __init__(self, profile: Path) -> None:
        flags = "--headless --no-sandbox --disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND'"
        command = f'exec chromium {flags} --remote-debugging-pipe --user-data-dir="$0" 3<&0 4>&1 >/dev/null 2>&1'
        self.process = subprocess.Popen(["sh", "-c", command, profile], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.events: list[Any] = []
        self.unread = b""
        self.tab: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.tab = self.call("Target.attachToTarget", flatten=True, **target)

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            more = os.read(self.process.stdout.fileno(), 1 << 16)
            assert more, "Chromium has gone"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        self.process.stdin.write(json.dumps({"id": 1, "method": method, "params": params, **self.tab}).encode() + b"\0")
        self.process.stdin.flush()
        while "id" not in (reply := self.receive()):
            pass
        return reply["result"]

    def evaluate(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def heard(self, method: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") == method]


def check(browser: Browser, url: str) -> None:
    for domain in ("Page", "Network", "Log", "Runtime"):
        browser.call(f"{domain}.enable")
    browser.call("Page.navigate", url=url)
    while browser.evaluate("location.protocol + document.readyState") != "file:complete":
        pass
    assert set(browser.evaluate(OPACITIES % 1)) == {1}

    browser.evaluate("document.querySelector('a.row.v2').click()")
    chosen, other = browser.evaluate(OPACITIES % 2), browser.evaluate(OPACITIES % 1)
    assert len(chosen) >= 3 and set(chosen) == {1} and max(other) < 0.6, (chosen, other)

    requests = {request["request"]["url"] for request in browser.heard("Network.requestWillBeSent")}
    assert {request for request in requests if not request.startswith("data:")} == {url}, requests
    for complaint in ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown"):
        assert not browser.heard(complaint), browser.heard(complaint)


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for words in ("init .", "plan samples/orders.csv --iterations 2000 --out plan"):
            subprocess.run([sys.argv[1], *words.split()], cwd=scratch, check=True, stdout=subprocess.DEVNULL)
        browser = Browser(Path(scratch, "profile"))
        try:
            check(browser, Path(scratch, "plan/report.html").as_uri())
        finally:
            browser.process.terminate()
            browser.process.wait()
    print("the report highlights a vehicle, with no request and no console error")


if __name__ == "__main__":
    main()
