"""Sync a file and its history between two real Syncthing instances, cut off from every network.

Run it from the checkout. It needs Linux, `syncthing`, `unshare` and `ip`. It enters a network namespace that
has only loopback, and switches off discovery, relays, NAT traversal, upgrades and reporting. Syncthing
carries the remote, and for the second half the writer's file as well.
"""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from xml.etree import ElementTree

STORY = "# The quay\n\nNobody was in a hurry.\n\nThe cafe opened at six.\n\nThe ferry left at seven.\n"
PATIENCE_S = 90
OPTIONS = {
    "globalAnnounceEnabled": "false",
    "localAnnounceEnabled": "false",
    "relaysEnabled": "false",
    "natEnabled": "false",
    "stunKeepaliveStartS": "0",
    "autoUpgradeIntervalH": "0",
    "urAccepted": "-1",
    "crashReportingEnabled": "false",
    "startBrowser": "false",
    "reconnectionIntervalS": "5",
}


class Machine:
    def __init__(self, root: Path, name: str, port: int) -> None:
        self.root, self.name, self.address = root / name, name, f"tcp://127.0.0.1:{port}"
        self.shared, self.config = self.root / "shared", self.root / "syncthing" / "config.xml"
        self.private_file, self.carried_file = self.root / "novel.md", self.shared / "diary.md"
        self.remote = self.shared / "history"
        self.remote.mkdir(parents=True)
        (self.root / "config.toml").write_text(f'machine = "{name}"')
        generate = (
            "syncthing",
            "generate",
            f"--home={self.config.parent}",
            "--no-default-folder",
            "--skip-port-probing",
        )
        subprocess.run(generate, check=True, capture_output=True, env=self.environment())
        self.id = ElementTree.parse(self.config).findall("device")[0].attrib["id"]

    def environment(self) -> dict[str, str]:
        places = {
            "HOME": self.root,
            "PLAIT_HOME": self.root / "plait",
            "PLAIT_CONFIG": self.root / "config.toml",
        }
        return os.environ | {name: str(path) for name, path in places.items()} | {"STNOUPGRADE": "1"}

    def start(self, other: "Machine", running: ExitStack) -> None:
        tree = ElementTree.parse(self.config)
        top = tree.getroot()
        for name, value in (OPTIONS | {"listenAddress": self.address}).items():
            top.findall(f"options/{name}")[0].text = value
        top.findall("gui")[0].set("enabled", "false")
        ElementTree.SubElement(
            ElementTree.SubElement(top, "device", id=other.id), "address"
        ).text = other.address
        folder = ElementTree.SubElement(
            top, "folder", id="shared", path=str(self.shared), rescanIntervalS="1"
        )
        for each in self, other:
            ElementTree.SubElement(folder, "device", id=each.id)
        tree.write(self.config)
        command = (
            "syncthing",
            "serve",
            f"--home={self.config.parent}",
            "--no-browser",
            "--no-restart",
            "--no-upgrade",
        )
        log = running.enter_context((self.root / "syncthing.log").open("w"))
        process = running.enter_context(
            subprocess.Popen(command, stdout=log, stderr=log, env=self.environment())
        )
        running.callback(process.terminate)

    def plait(self, *words: object) -> str:
        command = [sys.executable, "-m", "editor", *map(str, words)]
        return subprocess.run(
            command, check=True, capture_output=True, text=True, env=self.environment()
        ).stdout

    def reword(self, path: Path, old: str, new: str) -> None:
        path.write_text(path.read_text().replace(old, new))
        self.plait("snapshot", path)

    def files(self) -> dict[Path, bytes]:
        found = (each for each in self.shared.rglob("*") if each.suffix in (".md", ".segment"))
        return {each.relative_to(self.shared): each.read_bytes() for each in found}


def wait_for(what: str, condition: Callable[[], bool]) -> None:
    deadline_s = time.monotonic() + PATIENCE_S
    while True:
        try:
            if condition():
                return
        except FileNotFoundError:  # Syncthing has just moved it
            pass
        if time.monotonic() > deadline_s:
            raise SystemExit(f"FAILED: {what}")
        time.sleep(0.2)


def check(what: str, holds: bool) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {what}")
    print(f"ok: {what}", flush=True)


def play(desktop: Machine, laptop: Machine) -> None:
    def carried() -> None:
        wait_for("Syncthing carries the folder", lambda: desktop.files() == laptop.files())

    def sync_both(path: Callable[[Machine], Path] = lambda each: each.private_file) -> None:
        for each in desktop, laptop, desktop:
            each.plait("sync", path(each), each.remote)
            carried()

    def texts() -> set[str]:
        return {each.private_file.read_text() for each in (desktop, laptop)}

    desktop.private_file.write_text(STORY)
    sync_both()
    check("a new machine gets the file", texts() == {STORY})
    desktop.reword(desktop.private_file, "hurry", "rush")
    laptop.reword(laptop.private_file, "seven", "eight, swordfish")
    for each in desktop, laptop:  # before either has the other's
        each.plait("sync", each.private_file)
    carried()
    sync_both()
    merged = STORY.replace("hurry", "rush").replace("seven", "eight, swordfish")
    check("work on both sides is merged", texts() == {merged})
    desktop.plait("forget", desktop.private_file, "--text", ", swordfish", "--yes")
    carried()
    sync_both()
    check("forgetting travels", texts() == {merged.replace(", swordfish", "")})
    check(
        "and leaves the other history",
        "swordfish" not in laptop.plait("wordings", laptop.private_file, "--line", 7, "--all"),
    )

    desktop.carried_file.write_text(STORY)
    desktop.plait("snapshot", desktop.carried_file)
    carried()
    for day in range(20):
        writer, reader = (desktop, laptop) if day % 2 else (laptop, desktop)
        writer.reword(writer.carried_file, "The ferry", f"Day {day} was long.\n\nThe ferry")
        if day % 3 == 0:  # the text goes first, and is opened there
            carried()
            reader.plait("snapshot", reader.carried_file)
        writer.plait("sync", writer.carried_file, writer.remote)
        carried()
        reader.plait("sync", reader.carried_file, reader.remote)
        carried()
    sync_both(lambda each: each.carried_file)
    forks = [each.plait("forks", each.carried_file).splitlines() for each in (desktop, laptop)]
    check(
        "twenty turns with the file itself in the folder make no fork",
        len(forks[0]) == 1 and forks[0] == forks[1],
    )
    check("every day is there once", desktop.carried_file.read_text().count("was long") == 20)
    before = desktop.files()
    sync_both(), sync_both(lambda each: each.carried_file)
    check("further syncs write nothing", desktop.files() == before)
    check("Syncthing met no conflict", not any("sync-conflict" in each.name for each in before))


def main() -> None:
    if sys.argv[1:] != ["--inside"]:
        os.execvp("unshare", ["unshare", "--map-root-user", "--net", sys.executable, __file__, "--inside"])
    check("the namespace has only loopback", [name for _, name in socket.if_nameindex()] == ["lo"])
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    with tempfile.TemporaryDirectory(prefix="plait-syncthing-") as root, ExitStack() as running:
        desktop, laptop = Machine(Path(root), "desktop", 22001), Machine(Path(root), "laptop", 22002)
        desktop.start(laptop, running), laptop.start(desktop, running)
        play(desktop, laptop)


if __name__ == "__main__":
    main()
