"""``python -m dip_lab`` is the ``dip-lab`` command."""

import sys

from dip_teach.cli import main

if __name__ == "__main__":
    sys.exit(main())
