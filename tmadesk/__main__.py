import sys

from tmadesk.cli import main

if __name__ == "__main__":
    sys.exit(main())
