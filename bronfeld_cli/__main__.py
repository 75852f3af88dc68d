"""`python -m bronfeld_cli` is the `bronfeld` command."""

import sys

from bronfeld_cli.cli import main

if __name__ == "__main__":
    sys.exit(main())
