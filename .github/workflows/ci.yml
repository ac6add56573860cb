name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    container: python:${{ matrix.python }}-bookworm  # Debian's Chromium is a plain package
    timeout-minutes: 20
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
      - name: The explorer on the newest Mesa 3
        if: matrix.python == '3.13'
        run: |
          .venv/bin/python -m pip install --quiet --upgrade 'mesa[network,viz]<4'
          .venv/bin/pytest tests/test_mesa.py tests/explorer
