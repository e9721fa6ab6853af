"""Where files are written, and how a failure leaves none behind."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from instruments.mistakes import InputError


def destination(out: Path, usual_name: str) -> Path:
    """`out` is a file, or a folder in which the file gets its usual name."""
    path, suffix = out / usual_name if out.is_dir() else out, Path(usual_name).suffix
    if not path.parent.is_dir():
        raise InputError(f"{path.parent}: there is no such folder. Make it, or give another --out.")
    if path.exists() and path.suffix.lower() != suffix:
        raise InputError(f"{path} exists and is not a {suffix} file, so it is not replaced. Give another --out.")
    return path


@contextmanager
def staged(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """Stand-ins for files of one folder. They take their places only once all are whole."""
    for path in filter(Path.is_dir, paths):
        raise InputError(f"{path} is a folder, and a file of that name must be written. Give another --out.")
    with TemporaryDirectory(prefix=".checkback-", dir=paths[0].parent) as folder:
        drafts = [Path(folder, path.name) for path in paths]
        yield drafts
        for draft, path in zip(drafts, paths, strict=True):
            draft.replace(path)
