"""``python -m dip_lab`` is the ``dip-lab`` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
