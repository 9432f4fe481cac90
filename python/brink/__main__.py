"""The ``brink`` command."""

import os
import signal
import subprocess
import sys

from ._command import binary


def main() -> None:
    """Become the binary, or on Windows, which cannot do that, wait for it."""
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: None)  # the binary gets Ctrl-C too, and has the last word
        sys.exit(subprocess.call([binary(), *sys.argv[1:]]))
    os.execv(binary(), [binary(), *sys.argv[1:]])


if __name__ == "__main__":
    main()
