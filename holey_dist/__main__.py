"""`python -m holey_dist` is the `holey` command."""

import sys

from holey_dist.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
