# The pins keep the book working. This says early when a new release of a library would break it.
name: Test against the newest releases

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/prepare
        with:
          python: "3.14"
      - run: python -m pip install uv
      - run: uv pip install --system --upgrade -e ".[book,dev]"
      - run: python -m tools.data
      - run: python -m pytest -n 2 --dist loadgroup --nbval --nbval-current-env tests book
