"""`minlat compile`"""

from minlat.cli import console


def compile() -> None:
    """Compile every search now, so that no later run has to. It is for building a container's image."""
    from minlat.algorithms.everything import compile_everything
    from minlat.engine.cache import can_keep
    from minlat.engine.jit import announcing_compilation
    from minlat.errors import InputError

    if not can_keep():
        raise InputError("no folder for the compiled code can be written. Name one in the variable NUMBA_CACHE_DIR.")
    with announcing_compilation():
        compile_everything()
    console.out("Every search is compiled.")
