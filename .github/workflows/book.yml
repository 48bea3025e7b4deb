# To publish, set the repository's Pages source to "GitHub Actions".
name: Test and publish the book

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # GitHub limits downloads, so one job fetches the data, and the others find it in the cache.
  data:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/prepare
      - run: make data

  test:
    needs: data
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/prepare
        with:
          python: ${{ matrix.python }}
      - run: .ci/run
      - if: matrix.python == '3.11'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - if: matrix.python == '3.11'
        uses: actions/upload-artifact@v7
        with:
          name: notebooks
          path: _build/html/_sources/book/*.ipynb

  # The README's commands for a machine without make. Publishing does not wait for them.
  other-systems:
    needs: data
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/prepare
      - run: python -m pip install -r requirements.txt -e .
      - run: python -m tools.book
      - run: python -m pytest -n 2 --dist loadgroup --nbval --nbval-current-env tests book

  # The Colab buttons open the chapters' readable notebooks from a branch of their own.
  notebooks:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: notebooks
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
      - run: git switch --orphan notebooks
      - uses: actions/download-artifact@v8
        with:
          name: notebooks
      - run: |
          git add ./*.ipynb
          git -c user.name="$GITHUB_ACTOR" -c user.email= commit -m "Notebooks of $GITHUB_SHA"
          git push --force origin notebooks

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
