"""The HTML report, as a browser reads it."""

import os
import re
import shutil
import subprocess

import pytest

from oracle import chain

pytestmark = pytest.mark.same_schema

HOSTILE = '"><script>document.title="run"</script><img src=x>'
QUIET_BROWSER = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def test_the_report_keeps_users_text_as_text(server, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        pytest.skip("Chromium is not installed")
    server.db.load([*chain(30), ("n15", HOSTILE), (HOSTILE, "n15")], type="<b>T")
    server.db.build("q", "<<b>T>")
    server.cli("report", "q", cwd=tmp_path)
    as_root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *QUIET_BROWSER, *as_root, f"--user-data-dir={tmp_path / 'profile'}"]
    page = subprocess.run(
        [*command, "--dump-dom", (tmp_path / "q.html").as_uri()],
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    assert (
        len(re.findall("<h2>", page)) == 7 and "µs" in page and "<title>hopcut: q</title>" in page
    )
    assert not re.search("<(script|img|link|b)[ >]", re.sub('title="[^"]*"', "", page))
    assert "&lt;b&gt;T" in page


def test_the_report_lists_hubs_and_cycles_by_key(jar, tmp_path):
    jar.db.load([*chain(30), ("n15", HOSTILE), (HOSTILE, "n15")])
    page = jar.db.build("q", "LINK").report(tmp_path / "q.html").read_text("utf-8")
    assert "&lt;script&gt;" in page.partition("Largest cycles")[2] and "<script" not in page
