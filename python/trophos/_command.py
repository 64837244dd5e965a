"""The `trophos` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python would put off Ctrl-C until the command returns. A run installs its own handler.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(sys.argv)
