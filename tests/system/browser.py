"""Headless Chromium, and a run with its control room, for tests and benchmarks."""
import os
import re
import shutil
import signal
import subprocess

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

FLAGS = ("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
         "--disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server --hide-scrollbars")
LAPTOP = (1440, 900)
PHONE = (390, 844)


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.ignore_local_proxy_environment_variables()
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in FLAGS.split() + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


def set_screen(browser, size, scale=1):
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                            {"width": size[0], "height": size[1], "deviceScaleFactor": scale, "mobile": False})


class LiveRun:
    """`railmesh COMMAND... --json --web 0`, until it is stopped."""

    def __init__(self, programs, *command):
        self.process = subprocess.Popen([programs / "railmesh", *map(str, command), "--json", "--web", "0"],
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        for line in self.process.stderr:
            if found := re.search(r"http://127\.0\.0\.1:(\d+)/", line):
                self.url, self.port = found[0], int(found[1])
                return
        raise RuntimeError("railmesh ended without saying where its page is")

    def stop(self):
        """Returns what it printed."""
        if self.process.stdout.closed:
            return ""
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        return self.process.communicate(timeout=120)[0]
