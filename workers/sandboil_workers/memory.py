"""How long-running processes use the C allocator."""

import ctypes
import os
import platform

# The options of glibc's mallopt.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_SMALL_KIB = 384 * 2**10


def reuse_freed_memory() -> None:
    """Keep some freed memory for the next step.

    Steps and uploads allocate the same few megabytes again and again. By default glibc returns
    them to the kernel each time, and in a virtual machine the page faults cost a fifth of the work.
    """
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # not yet another store of it
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 32 * 2**20)
        mallopt(_TRIM_THRESHOLD, 256 * 2**20)
        mallopt(_ARENA_MAX, 1)  # or each thread would keep that much


def return_freed_memory() -> None:
    """Give back what was kept, so that one piece of work's peak is not added to the next one's."""
    if platform.libc_ver()[0] == "glibc":
        import resource  # Windows has none

        # A process that has stayed small would only fault the same pages in again.
        if resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > _SMALL_KIB:
            ctypes.CDLL(None).malloc_trim(0)
