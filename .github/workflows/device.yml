# This spends processor time of the account in the secret QISKIT_IBM_TOKEN, so it runs only when
# someone starts it. QISKIT_IBM_INSTANCE may name the instance that pays.
name: Run chapter 14 on a device

on: workflow_dispatch

permissions:
  contents: read

concurrency: device

jobs:
  # A job's own condition cannot read a secret.
  token:
    runs-on: ubuntu-latest
    outputs:
      found: ${{ steps.look.outputs.found }}
    steps:
      - id: look
        env:
          FOUND: ${{ secrets.QISKIT_IBM_TOKEN != '' }}
        run: |
          echo "found=$FOUND" >> "$GITHUB_OUTPUT"
          [ "$FOUND" = true ] || echo "::notice::The repository has no secret QISKIT_IBM_TOKEN."

  device:
    needs: token
    if: needs.token.outputs.found == 'true'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/prepare
      - run: make data
      # With the record of an earlier run, the chapter resumes it and pays for nothing twice.
      - uses: actions/cache/restore@v5
        with:
          path: hardware_runs
          key: device-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: device-
      - run: .venv/bin/python -m tools.chapters run book/14_hardware.py -p use_device True
        timeout-minutes: 330 # Less than the job's limit, so that the record is still saved.
        env:
          QISKIT_IBM_TOKEN: ${{ secrets.QISKIT_IBM_TOKEN }}
          QISKIT_IBM_INSTANCE: ${{ secrets.QISKIT_IBM_INSTANCE }}
      - if: always() && hashFiles('hardware_runs/**') != ''
        uses: actions/cache/save@v5
        with:
          path: hardware_runs
          key: device-${{ github.run_id }}-${{ github.run_attempt }}
      - if: always() && hashFiles('hardware_runs/**') != ''
        uses: actions/upload-artifact@v7
        with:
          name: device-run
          path: |
            hardware_runs
            _build/runs
