"""`python -m machrep` is the `machrep` command."""

from machrep.runner.cli import main

raise SystemExit(main())
