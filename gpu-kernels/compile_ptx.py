"""Compiles the CUDA kernels to the PTX that the jar carries. Run it through ./ptx."""

import argparse
import ctypes
import sys
from importlib.metadata import distribution
from pathlib import Path

SOURCES = Path(__file__).parent / "src/main/cuda"
OUTPUT = Path(__file__).parent / "src/main/resources/io/sparkpwl/internal/gpu/cuda"

# Without fusing, a device rounds as the CPU does. Kernels call fmaf where they want it.
OPTIONS = [b"--gpu-architecture=compute_70", b"--std=c++17", b"--fmad=false"]


def load_nvrtc() -> ctypes.CDLL:
    package = distribution("nvidia-cuda-nvrtc-cu12")
    folder = Path(str(package.locate_file("nvidia/cuda_nvrtc/lib")))
    # NVRTC opens this one by name, which succeeds once it is loaded.
    ctypes.CDLL(str(folder / "libnvrtc-builtins.so.12.0"))
    return ctypes.CDLL(str(folder / "libnvrtc.so.12"))


def strings(items: list[bytes]) -> "ctypes.Array[ctypes.c_char_p]":
    return (ctypes.c_char_p * len(items))(*items)


def read_text(nvrtc: ctypes.CDLL, getter: str, program: ctypes.c_void_p) -> str:
    size = ctypes.c_size_t()
    nvrtc[getter + "Size"](program, ctypes.byref(size))
    text = ctypes.create_string_buffer(size.value)
    nvrtc[getter](program, text)
    return text.value.decode()


def compile_to_ptx(nvrtc: ctypes.CDLL, source: Path) -> str:
    headers = sorted(SOURCES.glob("*.cuh"))
    program = ctypes.c_void_p()
    status = nvrtc.nvrtcCreateProgram(
        ctypes.byref(program),
        source.read_bytes(),
        source.name.encode(),
        len(headers),
        strings([header.read_bytes() for header in headers]),
        strings([header.name.encode() for header in headers]),
    ) or nvrtc.nvrtcCompileProgram(program, len(OPTIONS), strings(OPTIONS))
    log = read_text(nvrtc, "nvrtcGetProgramLog", program)
    if status or log:
        sys.exit(f"{source.name} does not compile cleanly (NVRTC status {status}):\n{log}")
    return read_text(nvrtc, "nvrtcGetPTX", program).rstrip() + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="gpu-kernels/ptx", description=__doc__)
    parser.add_argument("--check", action="store_true", help="write nothing; fail if it is stale")
    check = parser.parse_args().check

    nvrtc = load_nvrtc()
    fresh = {f"{cu.stem}.ptx": compile_to_ptx(nvrtc, cu) for cu in SOURCES.glob("*.cu")}
    saved = {ptx.name: ptx.read_text() for ptx in OUTPUT.glob("*.ptx")}
    stale = sorted(name for name in fresh | saved if fresh.get(name) != saved.get(name))
    if check and stale:
        sys.exit(f"Stale PTX: {', '.join(stale)}. Run gpu-kernels/ptx and commit the result.")
    for name in stale:
        if name in fresh:
            (OUTPUT / name).write_text(fresh[name])
        else:
            (OUTPUT / name).unlink()
    print(f"The PTX of {len(fresh)} CUDA files is up to date.")


if __name__ == "__main__":
    main()
