import sys

from wpp_kernel.cli import main

sys.exit(main())
