"""Code that is compiled only for the problems that need it.

A switch asks whether a field of a `by_address` record is there, or None. That is known from the record's type, so the
call becomes a constant before Numba looks at either branch. The other branch costs no time to run, nor to compile.
"""

from collections.abc import Callable
from typing import Any

from numba.core import ir, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions, get_definition, guard


def switch(field: str) -> Callable[[Any], bool]:
    """A kernel must call it on one of its own arguments."""

    def is_there(record: Any) -> bool:
        return getattr(record, field) is not None

    is_there.switched_field = field  # type: ignore[attr-defined]
    return is_there


@register_pass(mutates_CFG=False, analysis_only=False)
class SetSwitches(FunctionPass):
    _name = "minlat_set_switches"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        code, has_changed = state.func_ir, False
        for statement in (each for block in code.blocks.values() for each in block.find_insts(ir.Assign)):
            if not isinstance(call := statement.value, ir.Expr) or call.op != "call":
                continue
            function = guard(get_definition, code, call.func)
            if isinstance(function, ir.Global) and (field := getattr(function.value, "switched_field", None)):
                kind = state.args[get_definition(code, call.args[0]).index].fields[field]
                statement.value, has_changed = ir.Const(not isinstance(kind, types.NoneType), call.loc), True
                function.value = None  # Numba has no type for it
        if has_changed:
            code._definitions = build_definitions(code.blocks)  # noqa: SLF001 (as Numba's own passes do)
        return has_changed
