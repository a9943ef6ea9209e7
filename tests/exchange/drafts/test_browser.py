import os
import re
import shutil
import subprocess

import pytest


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_a_real_browser_reads_the_page_as_it_was_meant(draft, tmp_path):
    hostile = "\\<script>document.title='ran'\\</script> \\<img src=x>"
    draft.edit((0, 0), draft.buffer.end, draft.text().replace("debt", hostile))
    draft.send(page := tmp_path / "page.html", since="sent sent.docx")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)  # as root, it does not start with one
    command = [
        "chromium",
        *flags,
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}/profile",
    ]
    dom = subprocess.run(
        [*command, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    main = dom[dom.index("<main>") :]
    assert "<title>page</title>" in dom and not re.search("<script|<img|<link", dom)
    assert re.findall("<del>(.*?)</del>", main) == ["debt"]
    assert re.findall("<ins>(.*?)</ins>", main) == [hostile.replace("\\<", "&lt;").replace(">", "&gt;")]
