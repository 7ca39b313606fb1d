"""`python -m pdptw_bench` is the `pdptw-bench` command."""

from pdptw_bench.cli.launch import main

if __name__ == "__main__":
    main()
