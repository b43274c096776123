"""Prepare a map for OSRM: once for each profile, and once more for each set of roads that are shut."""

import importlib.metadata
import importlib.util
import os
import platform
import shutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from minlat.errors import InputError
from minlat.geo import cache
from minlat.geo.map_file import MapFile
from minlat.geo.shapes import Shapes, Stretch
from minlat.spelling import option

BASE = "map.osrm"
MOST_CLOSED_COPIES = 3  # that are kept of one map and profile. Each is as large as the first
_SCRIPTS = {"car": "car", "bike": "bicycle", "foot": "foot"}
# OSRM's own profile, but for where a stop may be put. Vehicles still drive along these ways.
_PROFILE = """
package.path = [==[{folder}/?.lua;]==] .. package.path
local profile = require("{script}")
local process_way = profile.process_way

function profile.process_way(settings, way, result, relations)
  process_way(settings, way, result, relations)
  local function tag(key) return way:get_value_by_key(key) or "no" end
  if tag("tunnel") ~= "no" or tag("bridge") ~= "no" or tag("location") == "underground"
    or tag("highway"):find("^motorway") or tag("motorroad") == "yes" then
    result.is_startpoint = false
  end
end

return profile
"""


def prepared(file: MapFile, shapes: Shapes, profile: str, closed: Sequence[Stretch] = ()) -> Path:
    name = f"{file.key(_PROFILE, importlib.metadata.version('osrm-bindings'))}-{profile}"

    def steps(draft: Path, scratch: Path) -> cache.Steps:
        folder, script = (_package() / "share" / "profiles").as_posix(), scratch / "profile.lua"
        script.write_text(_PROFILE.format(folder=folder, script=_SCRIPTS[profile]), encoding="utf-8")
        source = next(shapes.folder.glob("*.pbf"), None) or file.linked_in(scratch)
        return {
            f"finding its roads for the profile {profile}": [tool("extract"), "-p", script, "-o", draft / BASE, source],
            "indexing them": [tool("contract"), draft / BASE],
        }

    folder = cache.prepared(name, file.name, f"for the profile {profile}", steps)
    return _with_closures(file, folder, closed) if closed else folder


def _with_closures(file: MapFile, folder: Path, closed: Sequence[Stretch]) -> Path:
    """A speed of 0 shuts a segment. osrm-contract writes that into the files that it is given, so it gets a copy."""
    pairs = sorted({way for each in closed for pair in pairwise(each.nodes) for way in (pair, pair[::-1])})

    def steps(draft: Path, scratch: Path) -> cache.Steps:
        with suppress(OSError):  # another run may be doing the same
            copies = sorted(folder.parent.glob(f"{folder.name}-closed-????????"), key=os.path.getmtime)
            for old in copies[: 1 - MOST_CLOSED_COPIES]:
                shutil.rmtree(old)
        shutil.copytree(folder, draft, dirs_exist_ok=True)
        (speeds := scratch / "speeds.csv").write_text("".join(f"{first},{second},0\n" for first, second in pairs))
        return {"shutting the roads": [tool("contract"), draft / BASE, "--segment-speed-file", speeds]}

    return cache.prepared(f"{folder.name}-closed-{file.key(pairs)[-8:]}", file.name, "with those roads shut", steps)


def tool(name: str) -> Path:
    """`python -m osrm` would run it as a grandchild, which outlives a Ctrl-C."""
    return _package() / "bin" / f"osrm-{name}{'.exe' * (os.name == 'nt')}"


def _package() -> Path:
    spec = importlib.util.find_spec("osrm")
    return Path((spec and spec.origin) or "").parent


def why_missing() -> str:
    """Empty if OSRM is installed."""
    if importlib.util.find_spec("osrm"):
        cause = "the package osrm that is installed is not a recent osrm-bindings"
        return "" if tool("extract").is_file() else f'{cause}. Uninstall it, and add the extra "roads".'
    missing = "they need the extra minlat[roads], which is not installed."
    if not _is_ready_built():
        return f"{missing} It comes ready-built for Linux, Windows on Intel, and Apple's processors from macOS 15 on."
    if sys.version_info < (3, 12):
        return (
            f"{missing} That needs Python 3.12 or later, and this is {sys.version_info[0]}.{sys.version_info[1]}. "
            'Install minlat with a newer Python, by pip install ".[roads]" in its folder.'
        )
    return f'{missing} In minlat\'s folder, run: pip install ".[roads]"'


def check_installed() -> None:
    if why := why_missing():
        others = f"A server of your own needs no extra: give its address with {option('osrm')}."
        raise InputError(f"{option('map')} cannot give road times: {why} {others}")


def _is_ready_built() -> bool:
    if platform.system() == "Darwin":
        return platform.machine() == "arm64" and int(platform.mac_ver()[0].partition(".")[0] or 15) >= 15
    return platform.system() != "Windows" or platform.machine() != "ARM64"
