"""``python -m windnb``."""

from windnb.cli import main

main()
