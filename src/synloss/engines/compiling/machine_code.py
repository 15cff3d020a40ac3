"""Compiles a Python function to an object file with Numba, and loads such files with llvmlite."""

import ctypes
import math
from collections.abc import Callable
from functools import cache
from typing import Any

from llvmlite import binding

from synloss.engines.compiling.arguments import Kind, unpacking
from synloss.errors import SynlossError

ENTRY = ctypes.CFUNCTYPE(None, *[ctypes.c_char_p] * 3)
_ENTRY_SYMBOL = "synloss_entry"
# No fastmath: sums keep their order, so results repeat bit for bit. Kernels allocate nothing,
# so they run without reference counting (_nrt), which would cost more than the arithmetic.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def processor() -> dict[str, str]:
    """Return the name and the instruction sets of this machine's CPU, as LLVM spells them."""
    features = binding.get_host_cpu_features().flatten()
    return {"cpu": binding.get_host_cpu_name(), "features": features}


def translate(function: Callable[..., None], callees: list[Any], kind: Kind) -> bytes:
    """Return an object file of `function` for arguments of the types `kind`.

    `callees` are the functions that it may call. The result is empty if the code cannot run
    without Numba, as when it checks bounds and may raise an exception.
    """
    import numba

    _register([function, *callees])
    arguments, names = unpacking(kind)
    names |= {"function": function, "carray": numba.carray, "__name__": __name__}
    exec(f"def entry(addresses, integers, floats): function(*{arguments})", names)
    pointers = map(numba.types.CPointer, (numba.types.voidptr, numba.int64, numba.float64))
    entry = numba.cfunc(numba.void(*pointers), forceinline=True)(names["entry"])
    module, machine = binding.parse_assembly(entry.inspect_llvm()), _target_machine()
    passes = binding.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, binding.create_pass_builder(machine, binding.PipelineTuningOptions()))
    # Without Numba, a process can supply only LLVM's built-ins and the C maths library.
    needed = [declared.name for declared in module.functions if declared.is_declaration]
    if not all(name.startswith("llvm.") or hasattr(math, name) for name in needed):
        return b""
    module.get_function(entry.native_name).name = _ENTRY_SYMBOL
    return bytes(machine.emit_object(module))


def load(code: bytes) -> Any:
    """Return a C function that runs the object file `code`. Pass it the argument block 3 times."""
    # use_lmm keeps code and constants close together, which the small code model needs.
    empty = binding.parse_assembly("")
    engine = binding.create_mcjit_compiler(empty, _target_machine(), use_lmm=True)
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    if not (address := engine.get_function_address(_ENTRY_SYMBOL)):
        raise LookupError("The machine code has no entry point.")
    entry: Any = ENTRY(address)
    entry.engine = engine  # the code is freed with the engine
    return entry


def within_numba(function: Callable[..., None], callees: list[Any]) -> Any:
    """Return `function` as a plain Numba function, which every process compiles for itself."""
    import numba

    _register(callees)
    return numba.njit(**_OPTIONS)(function)


def _register(functions: list[Any]) -> None:
    """Tell Numba that compiled code may call these functions, and should inline them."""
    from numba import config

    if getattr(config, "DISABLE_JIT", 0):  # plain Python lacks our vector instructions
        raise SynlossError("NUMBA_DISABLE_JIT is set. Allowed: unset, as synloss must compile.")
    for function in functions:
        _register_once(function)


@cache
def _register_once(function: Any) -> None:
    from numba.extending import register_jitable

    register_jitable(**_OPTIONS, forceinline=True, no_cfunc_wrapper=True)(function)


def _target_machine() -> Any:
    """Return LLVM's code generator for this machine's CPU."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(
        **processor(), opt=3, reloc="pic", codemodel="small", jit=True
    )
