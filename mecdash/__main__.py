"""`python -m mecdash` is the `mecdash` command."""

import sys

from mecdash.cli import main

if __name__ == "__main__":
    sys.exit(main())
