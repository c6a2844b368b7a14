# Builds the installers for all three systems from one specification.
# This workflow has not been run, nor have the Windows and macOS recipes.
name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y debootstrap debian-archive-keyring xvfb xdotool libegl1 libxkbcommon-x11-0 \
            libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress -y
      - run: python -m pip install -e ".[installer]"
      - run: python packaging/build.py
      - if: runner.os == 'Linux'
        run: sudo PYTHON="$(which python)" packaging/linux/prove.sh "$RUNNER_TEMP/root" dist/*.deb dist/*.tar.xz
      - if: runner.os != 'Linux'
        run: build/installer/frozen/tmadesk/tmadesk gui dublin --screenshot dist/window.png
      - uses: actions/upload-artifact@v4
        with:
          name: tmadesk-${{ runner.os }}
          path: dist/*
