"""A way to compile a helper only as far as its callers need.

Numba optimises each function and makes machine code of it, and then does both again in every caller, and in theirs.
A helper compiled here stops short of that, so it is done once, in the kernel that Python calls.

This rests on private methods of Numba. If they are gone, helpers are compiled in full, which only takes longer.
"""

from typing import Any

from llvmlite import binding
from numba.core import codegen
from numba.core.compiler import Compiler
from numba.core.untyped_passes import IRProcessing

from minlat.engine.switches import SetSwitches

_Library: Any = getattr(codegen, "JITCodeLibrary", object)
IS_POSSIBLE = hasattr(_Library, "_optimize_final_module") and hasattr(_Library, "_get_module_for_linking")
_IDLE_PASSES = {"InlineClosureLikes", "NopythonRewrites"}  # kernels have no closures and no array expressions


class _HelperLibrary(_Library):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Set the functions aside for the callers. Numba still needs the address of their environments."""
        self._for_callers = module = self._final_module
        for function in module.functions:
            if not function.is_declaration and function.linkage == binding.Linkage.external:
                function.linkage = "linkonce_odr"
        shared = (each for each in module.global_variables if each.linkage == binding.Linkage.common)
        self._final_module = binding.parse_assembly("\n".join(map(str, shared)))

    def _get_module_for_linking(self) -> Any:
        self._ensure_finalized()
        return self._for_callers


class HelperCompiler(Compiler):
    def define_pipelines(self) -> Any:
        if IS_POSSIBLE:
            self.state.library = _HelperLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        pipelines = super().define_pipelines()
        for pipeline in pipelines:
            pipeline.passes[:] = [step for step in pipeline.passes if step[0].__name__ not in _IDLE_PASSES]
            pipeline.add_pass_after(SetSwitches, IRProcessing)
            pipeline.finalize()
        return pipelines
