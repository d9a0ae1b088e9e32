name: Packages and binaries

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
  packages:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - run: deno task libraries --all
      - run: npm run packages
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: |
            dist/libraries
            dist/packages

  platform:
    name: ${{ matrix.platform }}
    needs: packages
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { platform: linux-arm64, target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { platform: darwin-x64, target: x86_64-apple-darwin, runner: macos-15-intel }
          - { platform: darwin-arm64, target: aarch64-apple-darwin, runner: macos-15 }
          - { platform: win32-x64, target: x86_64-pc-windows-msvc, runner: windows-2025 }
          - { platform: win32-arm64, target: aarch64-pc-windows-msvc, runner: windows-11-arm }
    env:
      FOLDER: dist/${{ matrix.target }}
      PLATFORM: ${{ matrix.platform }}
      PROGRAM: dist/${{ matrix.target }}/sonal${{ startsWith(matrix.platform, 'win32') && '.exe' || '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/download-artifact@v4
        with:
          name: packages
          path: dist

      - run: deno task compile ${{ matrix.target }}
      - run: deno task smoke --binary "$PROGRAM"

      - name: Install the tarballs in an empty project, and render from Node
        run: |
          mkdir ../project && cp tests/install/programs/* ../project
          cp dist/packages/sonal-sonal-*.tgz dist/packages/sonal-libraries-"$PLATFORM"-*.tgz ../project
          cd ../project && npm init -y && npm install ./*.tgz
          node offline.mjs | tee printed
          grep '^handles \[384000,true' printed

      # The libraries' licences go beside the binary, and a tar keeps its mode.
      - run: |
          cp dist/libraries/"$PLATFORM"/{COPYING,CODECS.md,README.md} LICENSE "$FOLDER"
          tar -czf sonal.tar.gz -C "$FOLDER" .
      - uses: actions/upload-artifact@v4
        with:
          name: sonal-${{ matrix.target }}
          path: sonal.tar.gz
