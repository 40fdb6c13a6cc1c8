"""`python -m keelwind` is the `keelwind` command."""

from .cli import main

main()
