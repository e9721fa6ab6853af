"""Writes a new study folder from a template."""

import os
import secrets
from pathlib import Path

from instruments.mistakes import InputError, suggest
from scheduler.protocol.json_schema import schema_text

TEMPLATES = Path(__file__).with_name("templates")
SCHEMAS = ".schema"
_IGNORED: tuple[str, ...] = (".env*", "*.db", "*.db-*", "backups/", "*.csv", "*.tsv", "*.xlsx", "!wording/*")
_IGNORED += ("*.sav", "*.dta", "dataset*.json", "*.html", "rehearsal/")
_ENV = """\
# Keep a copy of this key apart from the database and its backups. Without it the data cannot be read.
CHECKBACK_SECRET_KEY={key}

# A channel without settings is off. `serve` needs a way to reach the team: mail, or SMS.
# SMTP_URL=smtp://USER:PASSWORD@HOST:587
# SMTP_FROM=
# IMAP_URL=imaps://USER:PASSWORD@HOST
# TWILIO_ACCOUNT_SID=
# TWILIO_AUTH_TOKEN=
# TWILIO_FROM=
# TELEGRAM_BOT_TOKEN=

# Without a public address the carriers are polled, and the web form is off.
# CHECKBACK_PUBLIC_URL=
# CHECKBACK_HEARTBEAT_URL=
"""


def template_names() -> list[str]:
    return sorted(path.parent.name for path in TEMPLATES.glob("*/study.yaml"))


def write_study(folder: Path, template: str) -> list[str]:
    """Never overwrites anything, least of all a key. Returns the files written."""
    if template not in template_names():
        raise InputError(f"There is no template '{template}'. {suggest(template, template_names())}")
    source = TEMPLATES / template
    names = sorted(path.relative_to(source) for path in source.rglob("*") if path.is_file())
    if taken := [name for name in reversed(names) if (folder / name).exists()]:
        raise InputError(f"{taken[0]}: already exists in {folder.resolve()}. Choose an empty folder with -C FOLDER.")
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(_pointer_to_schema(name) + (source / name).read_bytes())
    (folder / SCHEMAS).mkdir(exist_ok=True)
    for kind in ("study", "instrument"):
        (folder / SCHEMAS / f"{kind}.json").write_text(schema_text(kind), encoding="utf-8")
    with (folder / ".gitignore").open("a", encoding="utf-8") as file:
        file.write("\n".join(["", "# The key, the database, rosters and exports hold personal data.", *_IGNORED, ""]))
    written = [name.as_posix() for name in names]
    return [*written, ".env"] if _write_env(folder / ".env") else written


def _pointer_to_schema(name: Path) -> bytes:
    """The first line, by which an editor finds the schema."""
    if name.suffix != ".yaml":
        return b""
    path = f"../{SCHEMAS}/instrument.json" if name.parent.name == "instruments" else f"{SCHEMAS}/study.json"
    return f"# yaml-language-server: $schema={path}\n".encode()


def _write_env(path: Path) -> bool:
    if path.exists():
        return False
    # A key in the environment wins, so a different one in the file would be a trap for later.
    key = os.environ.get("CHECKBACK_SECRET_KEY") or secrets.token_hex(32)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        file.write(_ENV.format(key=key))
    return True
