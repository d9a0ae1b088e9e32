name: Binary

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025, triplet: x64-windows }
          - { target: aarch64-pc-windows-msvc, runner: windows-11-arm, triplet: arm64-windows }
    env:
      FOLDER: dist/${{ matrix.target }}
      PROGRAM: dist/${{ matrix.target }}/sonal${{ matrix.triplet && '.exe' || '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - run: deno task compile ${{ matrix.target }}

      # Before the libraries come, as they have licences of their own. A tar keeps the mode.
      - run: tar -czf sonal.tar.gz -C "$FOLDER" .
      - uses: actions/upload-artifact@v4
        with:
          name: sonal-${{ matrix.target }}
          path: sonal.tar.gz

      - name: Put the libraries beside it (Linux)
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends libopenal1 libsndfile1
          cp -L /usr/lib/*-linux-gnu/{libopenal,libsndfile}.so.1 "$FOLDER"
      - name: Put the libraries beside it (macOS)
        if: runner.os == 'macOS'
        run: |
          brew install openal-soft libsndfile
          cp -L "$(brew --prefix openal-soft)/lib/libopenal.1.dylib" "$FOLDER"
          cp -L "$(brew --prefix libsndfile)/lib/libsndfile.1.dylib" "$FOLDER"
      - name: Put the libraries beside it (Windows)
        if: runner.os == 'Windows'
        run: |
          vcpkg install openal-soft libsndfile --triplet ${{ matrix.triplet }} --x-install-root=native
          cp native/${{ matrix.triplet }}/bin/*.dll "$FOLDER"

      - run: deno task smoke --binary "$PROGRAM"
