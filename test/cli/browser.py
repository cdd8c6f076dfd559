"""Headless Chromium, driven through chromedriver by the few WebDriver commands that the tests need."""
import json
import os
import shutil
import subprocess
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

from editing import PATIENCE_SECONDS, eventually

ENTER, CONTROL, RELEASE, DELETE, END, DOWN = "\ue007", "\ue009", "\ue000", "\ue017", "\ue010", "\ue015"
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1440,1000",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Browser:
    def __init__(self, folder: Path) -> None:
        """It keeps its profile and its downloads in `folder`."""
        log = folder / "chromedriver.log"
        with open(log, "wb") as file:
            self.driver = subprocess.Popen(["chromedriver", "--port=0"], stdout=file, stderr=file)
        started = eventually(log.read_text, lambda text: "successfully on port" in text and text.endswith("\n"))
        self.address = f"http://127.0.0.1:{started.split('successfully on port')[1].split('.')[0].strip()}/session"
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        options = {"binary": shutil.which("chromium"), "prefs": {"download.default_directory": str(folder)},
                   "args": [*FLAGS, f"--user-data-dir={folder / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]}
        wishes = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"},
                  "timeouts": {"implicit": PATIENCE_SECONDS * 1000}}
        try:
            self.address += "/" + self.send("", {"capabilities": {"alwaysMatch": wishes}})["sessionId"]
        except BaseException:
            self.driver.kill()
            raise

    def close(self) -> None:
        try:
            self.send("", method="DELETE")
        finally:
            self.driver.terminate()
            self.driver.wait()

    def send(self, path: str, body: object = None, method: str | None = None) -> Any:
        request = urllib.request.Request(self.address + path, None if body is None else json.dumps(body).encode(),
                                         method=method)
        try:
            with self.opener.open(request) as response:
                return json.load(response)["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(json.load(error)["value"]["message"]) from None

    def open(self, address: str) -> None:
        self.send("/url", {"url": address})

    def evaluate(self, script: str, *arguments: object) -> Any:
        return self.send("/execute/sync", {"script": script, "args": arguments})

    def act(self, selector: str, action: str, body: object) -> None:
        """The page may draw the element afresh between finding and using it."""
        for attempt in reversed(range(5)):
            element, = self.send("/element", {"using": "css selector", "value": selector}).values()
            try:
                self.send(f"/element/{element}/{action}", body)
                return
            except AssertionError as error:
                if "stale" not in str(error) or not attempt:
                    raise

    def click(self, selector: str) -> None:
        self.act(selector, "click", {})

    def fill(self, selector: str, text: str) -> None:
        self.act(selector, "value", {"text": CONTROL + "a" + RELEASE + text})

    def press(self, keys: str, held: str = "") -> None:
        """Types wherever the focus is."""
        steps = [("keyDown", key) for key in held] + [(way, key) for key in keys for way in ("keyDown", "keyUp")]
        actions = [{"type": way, "value": key} for way, key in steps + [("keyUp", key) for key in held]]
        self.send("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": actions}]})

    def paste(self, text: str) -> None:
        self.evaluate("""const clipboardData = new DataTransfer();
            clipboardData.setData('text/plain', arguments[0]);
            document.activeElement.dispatchEvent(new ClipboardEvent('paste', {clipboardData, bubbles: true}));""", text)

    def texts(self, selector: str) -> list[str]:
        """Of the elements that are shown."""
        return list(self.evaluate("""return [...document.querySelectorAll(arguments[0])]
            .filter(element => element.checkVisibility()).map(element => element.textContent)""", selector))

    def expect(self, selector: str, texts: list[str]) -> None:
        eventually(lambda: self.texts(selector), lambda seen: seen == texts)

    def expect_words(self, selector: str, words: str) -> None:
        eventually(lambda: self.texts(selector), lambda seen: any(words in text for text in seen))

    def complaints(self) -> list[str]:
        """Errors of scripts, and all that the page was stopped from loading or running."""
        messages = [entry["message"] for entry in self.send("/se/log", {"type": "browser"})]
        return [message for message in messages if "status of 422" not in message]
