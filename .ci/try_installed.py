"""Tries an installed Checkback. Run it with that environment's Python: try_installed.py CHECKOUT NEW_FOLDER."""

import locale
import os
import re
import socket
import subprocess
import sys
import sysconfig
import time
import tomllib
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urljoin

CHECKOUT, FOLDER = map(Path, sys.argv[1:])
INSTALLED = Path(sysconfig.get_path("purelib"))
COMMAND = [str(Path(sys.executable).with_name("checkback")), "-C", str(FOLDER)]
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("CHECKBACK_", "TWILIO_", "TELEGRAM_", "SMTP_", "IMAP_", "MAIL_OAUTH_"))
}
BROWSER = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
PATIENCE_SECONDS = 180


def run(*arguments: str) -> str:
    done = subprocess.run([*COMMAND, *arguments], env=ENVIRONMENT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"checkback {' '.join(arguments)} failed:\n{done.stderr}"
    return done.stdout


def fetch(url: str) -> str:
    with BROWSER.open(url, timeout=60) as response:
        return str(response.read().decode(errors="replace"))


@contextmanager
def serving(*arguments: str, **settings: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    process = subprocess.Popen([*COMMAND, *arguments, "--port", str(port)], env=ENVIRONMENT | settings)
    try:
        wait_for(process, port)
        yield f"http://127.0.0.1:{port}/"
        process.terminate()
        assert process.wait(30) == 0, f"checkback {arguments[0]} did not stop cleanly"
    finally:
        process.kill()


def wait_for(process: subprocess.Popen[bytes], port: int) -> None:
    for _ in range(PATIENCE_SECONDS * 5):
        assert process.poll() is None, f"{process.args!r} ended before it listened"
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.2)
    raise TimeoutError(f"{process.args!r} never listened")


def every_file_is_installed() -> None:
    build = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]
    packages = build["targets"]["wheel"]["only-include"]
    tracked = subprocess.check_output(["git", "ls-tree", "-rz", "--name-only", "HEAD", *packages], cwd=CHECKOUT)
    missing = [name for name in tracked.decode().split("\0") if not (INSTALLED / name).exists()]
    assert tracked and not missing, f"not installed: {missing}"


def the_catalogues_leave_pythons_locale_alone() -> None:
    from flows.catalogue import LOCALE, catalogue

    assert LOCALE.resolve() == (INSTALLED / "locale").resolve() and catalogue("da").translations
    assert not list(LOCALE.rglob("*.py")), "with an __init__.py, locale/ could hide Python's own module"
    assert Path(locale.__file__).parent == Path(os.__file__).parent


def the_demo_shows_its_page() -> None:
    with serving("demo", "--no-browser") as url:
        assets = re.findall(r'<(?:link|script)\b[^>]*\b(?:href|src)="(/?\w[^":]*)"', fetch(url))
        assert assets and all(fetch(urljoin(url, each)) for each in assets)


def a_new_study_is_served() -> None:
    run("init")
    with socket.create_server(("127.0.0.1", 0)) as mail:  # nobody is enrolled, so it is sent nothing
        settings = {"SMTP_URL": f"smtp://127.0.0.1:{mail.getsockname()[1]}", "SMTP_FROM": "study@example.org"}
        with serving("serve", **settings) as url:
            fetch(urljoin(url, "health"))
    assert (FOLDER / "checkback.db").is_file()


def it_is_rehearsed() -> None:
    run("rehearse", "--participants", "2", "--keep")
    assert "promises kept" in (FOLDER / "rehearsal.html").read_text(encoding="utf-8")
    assert "top_problem" in run("-C", str(FOLDER / "rehearsal"), "export", "answers")


if __name__ == "__main__":
    FOLDER.mkdir()
    for check in (
        every_file_is_installed,
        the_catalogues_leave_pythons_locale_alone,
        the_demo_shows_its_page,
        a_new_study_is_served,
        it_is_rehearsed,
    ):
        check()
        print(f"{Path(sys.prefix).name}: {check.__name__.replace('_', ' ')}", flush=True)
