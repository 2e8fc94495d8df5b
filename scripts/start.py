"""Make the environment if need be, and start the dashboard. Arguments go to `mecdash app`."""

import contextlib
import os
import subprocess
import sys

from environment import BIN, prepare

if __name__ == "__main__":
    prepare(with_checks=False)
    command = [str(BIN / "python"), "-m", "mecdash", "app", *sys.argv[1:]]
    if os.name == "posix":
        os.execv(command[0], command)
    with contextlib.suppress(KeyboardInterrupt):
        sys.exit(subprocess.call(command))
