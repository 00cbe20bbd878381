"""From LLVM's assembly language to machine code in this process."""

import os
from functools import cache
from typing import Any

from loopan.lowlevel import cache as disk

_engines: list[Any] = []  # machine code lasts as long as its engine


def address(assembly: str, light: bool = False) -> int:
    """Where the function ``kernel`` of `assembly` lies, once compiled or read from the cache."""
    llvm = _llvm()
    name, features = processor()
    triple = llvm.get_process_triple()
    target = llvm.Target.from_triple(triple)
    machine = target.create_target_machine(
        name,
        features,
        opt=2,
        reloc="static" if target.name.startswith("x86") else "default",
        jit=True,
    )
    key = repr((llvm.llvm_version_info, triple, name, features, light, assembly))
    code = disk.read(key)
    if code is None:
        code = _compiled(assembly, machine, light)
        disk.write(key, code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address("kernel"))


def processor() -> tuple[str, str]:
    """The name and features of this processor; with ``LOOPAN_CPU=generic``, of its whole family."""
    llvm = _llvm()
    if os.environ.get("LOOPAN_CPU") != "generic":
        try:
            return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # some systems do not tell
            pass
    return "generic", ""


@cache
def _llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


def _compiled(assembly: str, machine: Any, light: bool) -> bytes:
    """Kernels say themselves what to unroll and what to do in lanes, which saves LLVM's time."""
    llvm = _llvm()
    module = llvm.parse_assembly(assembly)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    options.loop_interleaving = False
    builder = llvm.create_pass_builder(machine, options)
    (_few_passes() if light else builder.getModulePassManager()).run(module, builder)
    return bytes(machine.emit_object(module))


def _few_passes() -> Any:
    """Keep variables in registers, and tidy the arithmetic and the loops."""
    passes = _llvm().create_new_module_pass_manager()
    passes.add_sroa_pass()
    passes.add_simplify_cfg_pass()
    passes.add_instruction_combine_pass()
    passes.add_loop_rotate_pass()
    passes.add_simplify_cfg_pass()
    return passes
