"""Run a parser script under a memory limit: `workbook_confinement.py BYTES SCRIPT ARGUMENT...`."""

import contextlib
import runpy
import sys


def confine(max_memory: int) -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the upload on disk.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        # Refused where a lower limit is already in force, and on macOS.
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    # Where the host runs out of memory all the same, Linux then ends the parser and not the server.
    with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
        score.write("1000")


if __name__ == "__main__":
    confine(int(sys.argv[1]))
    # openpyxl imports numpy if it can, and numpy reserves much of the address space that is allowed.
    sys.modules["numpy"] = None  # type: ignore[assignment]
    sys.argv = sys.argv[2:]
    runpy.run_path(sys.argv[0], run_name="__main__")
