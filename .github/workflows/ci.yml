name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    name: Tests and linters on Linux, with the oldest Python
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run

  tests:
    name: Tests on ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python run.py --test -q

  packages:
    name: The wheel and the portable zip
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install ".[zip]"
      - run: python -m uv build --wheel
      - run: python -m tools.build_zip
      - name: Fly from the unzipped folder, with nothing to compile
        env:
          NUMBA_CACHE_DIR: ${{ runner.temp }}\compiled
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          $folder = Join-Path $env:RUNNER_TEMP "Vols d'été"
          Expand-Archive dist\*-windows.zip $folder
          & "$folder\lagrange-tui\lagrange-tui.cmd" fly snapshots\manual.txt --target EML1 --hold 2d
          if (Test-Path $env:NUMBA_CACHE_DIR) { throw "The zip lacks a kernel." }
      - uses: actions/upload-artifact@v6
        with:
          name: packages
          path: |
            dist/*.whl
            dist/*.zip
          compression-level: 0
          if-no-files-found: error
