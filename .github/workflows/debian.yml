# The README's commands on each supported Debian. This file has not run on a forge yet.
name: Debian
on: [push, pull_request]
permissions:
  contents: read

jobs:
  readme:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        debian: [12, 13]
    container:
      image: debian:${{ matrix.debian }}
      # The radio tests make network namespaces and TUN interfaces, and share memory.
      options: --privileged --shm-size 1g
    env:
      LANG: C.UTF-8
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: scripts/demo
      - run: scripts/test
