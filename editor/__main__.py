"""`python -m editor` is `plait`."""

import sys

from editor.cli import main

sys.exit(main())
