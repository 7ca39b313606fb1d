# Fails a pull request whose solver misses its limits, or is worse or slower than the base branch's.
name: quality
on: pull_request

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      # Set the repository's variable PDPTW_BENCH to where pip finds pdptw-bench, such as a git URL.
      - run: pip install "${{ vars.PDPTW_BENCH }}" -e ".[test]"
      # Both on one machine, or their times could not be compared.
      - name: Measure the base branch
        continue-on-error: true
        run: |
          git checkout ${{ github.event.pull_request.base.sha }}
          pytest --benchmark-save=base
      - name: Hold this branch to it
        run: |
          git checkout ${{ github.sha }}
          if ls .benchmarks/*/*_base.json; then
            pytest --benchmark-compare --benchmark-compare-fail=min:50%
          else
            echo "The base branch has no benchmarks yet, so only the tests' own limits apply."
            pytest
          fi
