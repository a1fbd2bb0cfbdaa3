"""``python -m ddp_lib`` is the ``ddp`` command."""

from ddp_lib.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
