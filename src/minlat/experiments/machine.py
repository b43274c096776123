"""What a run is made on, so that its seconds can be compared with others'."""

import platform
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

LIBRARIES = ("numba", "llvmlite", "numpy", "scipy")  # those that a search's speed or its route depends on


@cache
def version() -> str:
    return metadata.version("minlat")


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


@cache
def processor() -> str:
    """Its model. `platform.processor` mostly gives only the architecture, which is the last resort."""
    with suppress(OSError, subprocess.SubprocessError):
        if model := " ".join(_model().split()):
            return model
    return platform.processor() or platform.machine()


def _model() -> str:
    if sys.platform == "win32":
        import winreg

        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"HARDWARE\DESCRIPTION\System\CentralProcessor\0") as key:
            return str(winreg.QueryValueEx(key, "ProcessorNameString")[0])
    if sys.platform == "darwin":
        return subprocess.check_output(["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"], text=True)
    lines = Path("/proc/cpuinfo").read_text(errors="replace").splitlines()
    return next((line.partition(":")[2] for line in lines if line.startswith("model name")), "")
