name: Prepare
description: Install Python, and restore the outside data that an earlier job downloaded.

inputs:
  python:
    description: The version of Python
    default: "3.12"

runs:
  using: composite
  steps:
    - uses: actions/setup-python@v6
      with:
        python-version: ${{ inputs.python }}
    - run: echo "QDEMDE_CACHE=$GITHUB_WORKSPACE/.data_cache" >> "$GITHUB_ENV"
      shell: bash
    - uses: actions/cache@v5
      with:
        path: .data_cache
        key: data-${{ hashFiles('data/registry.toml') }}
        enableCrossOsArchive: true
