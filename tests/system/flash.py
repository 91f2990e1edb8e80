"""Power cuts for a daemon that runs on flash.c.

As a program it stands in for a daemon under `railmesh run`:  flash.py LIBRARY PROGRAM CONFIG.  It leaves the files
as a power cut would, says in the log whether that lost a save, and starts the daemon, whose power then fails again.
"""
import contextlib
import os
import pathlib
import random
import shutil
import sqlite3
import subprocess
import sys
import tempfile

SECTOR = 512
NAMES = ["journal.db", "journal.db-wal", "journal.db-journal", "journal.db.lock"]


def build(folder):
    library = folder / "flash.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, pathlib.Path(__file__).with_suffix(".c")], check=True)
    return library


def files(folder):
    return [(folder / name, folder / f"{name}.flash") for name in NAMES if (folder / name).exists()]


def settle(folder):
    """All that is in the cache reaches the flash."""
    for cached, flash in files(folder):
        shutil.copyfile(cached, flash)


def cut_power(folder, fate=lambda old, new: old):
    """`fate` gives what is left of each sector that was written and not synced."""
    for cached, flash in files(folder):
        new, old = cached.read_bytes(), flash.read_bytes() if flash.exists() else b""
        left = bytearray()
        for start in range(0, max(len(old), len(new)), SECTOR):
            before, after = old[start:start + SECTOR], new[start:start + SECTOR]
            if sector := before if before == after else fate(before, after):
                left = left.ljust(start, b"\0") + sector
        cached.write_bytes(left)
    (folder / "journal.db-shm").unlink(missing_ok=True)
    settle(folder)


def latest_save(folder):
    """Its number, as SQLite alone finds it, or 0."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.suppress(sqlite3.Error, TypeError):
        for cached, _ in files(folder):
            shutil.copy(cached, scratch)
        with contextlib.closing(sqlite3.connect(f"{scratch}/journal.db")) as database:
            return int(database.execute("SELECT saves FROM node").fetchone()[0])
    return 0


def restart(library, program, config):
    folder = pathlib.Path(config).parent
    if (folder / "powered").exists():
        def drops(old, new):
            return random.choice([old, new])

        def spoils(old, new):
            return random.choice([old, new, random.randbytes(len(new))])

        # The newest save was under way. Any before it may have been spoken of.
        finished = latest_save(folder) - 1
        fate = random.choices([drops, spoils], [3, 1])[0]
        cut_power(folder, fate)
        print(f"power_cut {fate.__name__} lost={latest_save(folder) < finished}", flush=True)
    else:
        (folder / "powered").touch()
        settle(folder)
    # `run` gives up on a daemon that dies five times in a row as it starts, so most lives outlast that.
    last_sync = random.randint(1, 12) if random.random() < 0.08 else random.randint(13, 24)
    os.execve(program, [program, config], {**os.environ, "LD_PRELOAD": library, "FLASH_CUT_AT": str(last_sync)})


if __name__ == "__main__":
    restart(*sys.argv[1:])
