"""Fills four gaps of Wine 8 in the prefix named by WINEPREFIX, for the trial. Real Windows has all four functions.

Nothing made here may ship, and the build refuses a bundle that holds any of it. Afterwards Wine needs
WINEDLLOVERRIDES=ucrtbase,mscms=n,b.
"""

import os
import subprocess
from pathlib import Path

import pefile

# Qt asks Windows' own ICU for legacy text codecs only, so "there are none" will do.
_ICU = """ucnv_open ucnv_close UCNV_FROM_U_CALLBACK_SUBSTITUTE UCNV_TO_U_CALLBACK_SUBSTITUTE ucnv_reset
ucnv_getMaxCharSize ucnv_getName ucnv_getToUCallBack ucnv_getFromUCallBack ucnv_setToUCallBack
ucnv_setFromUCallBack ucnv_cbToUWriteUChars ucnv_toUnicode ucnv_cbFromUWriteUChars ucnv_toUCountPending
ucnv_fromUCountPending ucnv_getStandardName ucnv_getAvailableName ucnv_countAvailable ucnv_fromUnicode"""
# Packages written in Rust take their random numbers from ProcessPrng.
_RANDOM = """unsigned char SystemFunction036(void *, unsigned long);
int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count); }"""
_REAL, _IMAGINARY = "f20f1001c3", "f20f104108c3"  # movsd xmm0, [rcx] or [rcx + 8]; ret
_COMPLEX_PARTS = {
    b"crealf": "660f6ec1c3",  # movd xmm0, ecx; ret
    b"cimagf": "48c1e920660f6ec1c3",  # shr rcx, 32 first
    b"creall": _REAL,
    b"cimag": _IMAGINARY,
    b"cimagl": _IMAGINARY,
}


def add_library(file: Path, source: str) -> None:
    source += '\nconst char mark[] = "Talusnet test shim for Wine";'
    command = ["x86_64-w64-mingw32-gcc", "-shared", "-s", "-xc", "-", "-o", str(file), "-ladvapi32"]
    subprocess.run(command, input=source, text=True, check=True)


def fill_stubs(file: Path, machine_code: dict[bytes, str]) -> None:
    """Give a body to functions that only abort, in the prefix's own copy of a Wine library."""
    image = pefile.PE(data=file.read_bytes())
    for export in image.DIRECTORY_ENTRY_EXPORT.symbols:
        if export.name in machine_code:
            image.set_bytes_at_rva(export.address, bytes.fromhex(machine_code[export.name]))
    file.unlink()
    file.write_bytes(bytes(image.write()).replace(b"Wine builtin DLL", bytes(16), 1))


if __name__ == "__main__":
    system = Path(os.environ["WINEPREFIX"], "drive_c", "windows", "system32")
    add_library(system / "icuuc.dll", "".join(f"void *{name}(void) {{ return 0; }}\n" for name in _ICU.split()))
    add_library(system / "bcryptprimitives.dll", _RANDOM)
    fill_stubs(system / "ucrtbase.dll", _COMPLEX_PARTS)  # for NumPy
    fill_stubs(system / "mscms.dll", {b"WcsCreateIccProfile": "31c0c3"})  # Qt's colour profile: return NULL
