"""`python -m pdptw_bench` is the `pdptw-bench` command."""

from pdptw_bench.cli.app import main

if __name__ == "__main__":
    main()
