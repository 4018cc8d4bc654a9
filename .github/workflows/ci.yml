name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        server: [local, container]
    env:
      HOPCUT_TEST_SERVER: ${{ matrix.server }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: "17"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/hopcut
          key: jars-${{ hashFiles('plugin/hopcut/server/downloads.py', 'procedures/build.py') }}
      - run: bash .ci/run
