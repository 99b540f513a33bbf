"""`python -m screens` is `headend`."""

from screens.cli.main import main

main()
