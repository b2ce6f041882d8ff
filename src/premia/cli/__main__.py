"""Lets `python -m premia.cli` stand for `premia`."""

from .main import main

raise SystemExit(main())
