"""Replace a file whole, or not at all.

The libraries do worse. A draft of `tempfile` has the mode 600, so a web server could not read a new page. On a full
disk, boltons' `atomic_save` leaves its draft behind, and then refuses every later write to that name.
"""

import os
import shutil
from contextlib import suppress
from pathlib import Path


def write_whole(target: Path, data: bytes) -> None:
    """Whatever goes wrong, the old file stays as it was and nothing else is left. The new one has its permissions."""
    draft = target.with_name(f".minlat-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there may be no old file, or no permissions on this kind of disk
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()
