"""`python -m flowtensor`, the same as `ftt`."""

from .main import main

main()
