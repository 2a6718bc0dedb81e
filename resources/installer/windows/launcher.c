/* Talusnet.exe, and with -DCONSOLE bin\talusnet.exe. Each runs the bundled Python inside its own process, so that the
   task bar and the Task Manager show Talusnet. */
#define _WIN32_WINNT 0x0A00
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#include "build.h"

#ifdef CONSOLE
#define MODE L"console"
#define DEPTH 2
#else
#define MODE L"window"
#define DEPTH 1
#endif
#define LONGEST_PATH 32768

typedef int (*PythonMain)(int, wchar_t **);

static int fail(void) {
    const wchar_t *message = L"Talusnet cannot load its runtime folder. Install Talusnet again.";
#ifdef CONSOLE
    fwprintf(stderr, L"%ls\n", message);
#else
    MessageBoxW(NULL, message, L"Talusnet", MB_ICONERROR);
#endif
    return 1;
}

int wmain(int count, wchar_t **arguments) {
    static wchar_t path[LONGEST_PATH + 64];
    if (!GetModuleFileNameW(NULL, path, LONGEST_PATH)) return fail();
    for (int level = 0; level < DEPTH; level++) {
        wchar_t *separator = wcsrchr(path, L'\\');
        if (!separator) return fail();
        *separator = 0;
    }
    wcscat(path, L"\\runtime");
    /* Libraries come from the runtime folder and from Windows, never from the folder of a study. */
    SetDllDirectoryW(path);
    wcscat(path, L"\\" PYTHON);
    HMODULE python = LoadLibraryExW(path, NULL, LOAD_WITH_ALTERED_SEARCH_PATH);
    PythonMain python_main = python ? (PythonMain)(void *)GetProcAddress(python, "Py_Main") : NULL;
    wchar_t **words = calloc(count + 4, sizeof *words);
    if (!python_main || !words) return fail();
    words[0] = arguments[0];
    words[1] = L"-m";
    words[2] = L"talusnet.app._installed";
    words[3] = MODE;
    for (int index = 1; index < count; index++) words[index + 3] = arguments[index];
    return python_main(count + 3, words);
}
