name: Release

on:
  push:
    tags: ["v*"]

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A program needs the glibc that it was built with. The container keeps that at 2.35 as runners retire.
          - { runner: ubuntu-latest, system: linux, container: "ubuntu:22.04" }
          - { runner: windows-latest, system: windows }
          - { runner: macos-latest, system: macos }
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    defaults:
      run:
        shell: bash
    steps:
      - name: Give the container what a runner has
        if: matrix.container
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends build-essential ca-certificates curl git python3-venv
          python3 -m venv /opt/python
          echo /opt/python/bin >> "$GITHUB_PATH"
        env:
          DEBIAN_FRONTEND: noninteractive
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        if: ${{ !matrix.container }}
        with:
          python-version: "3.12"
      - uses: dtolnay/rust-toolchain@stable
      - run: cargo install cargo-about --version 0.9.3 --locked --features cli
      - run: python -m pip install maturin uv
      - run: python packaging/package.py ${{ matrix.system }} wheel
      - run: uvx --from dist/*.whl newton-flow solve case14
      - name: Check that the program is for both kinds of Mac
        if: matrix.system == 'macos'
        run: |
          tar -xzf dist/*.tar.gz -C "$RUNNER_TEMP"
          lipo "$RUNNER_TEMP"/newton-flow-*/newton-flow -verify_arch arm64 x86_64
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.system }}
          path: dist/*

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --repo "$GITHUB_REPOSITORY" --draft --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
