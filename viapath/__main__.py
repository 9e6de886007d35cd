"""`python -m viapath`."""

from viapath.cli import main

if __name__ == "__main__":
    main()
