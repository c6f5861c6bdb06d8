name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - run: npm start
      - run: npm test

  everything:
    name: all checks, with Wine, podman and sshd
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: sudo env "PATH=$PATH" .ci/run

  linux-image:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: docker build -f Dockerfile.linux -t shellandtest .
      - run: docker run --rm -i shellandtest < scenarios/repl.json
      - run: docker run --rm -v "$PWD:/work" shellandtest --testfile scenarios/wizard.json
      - run: docker run --rm -v "$PWD:/work" shellandtest --testdir scenarios

  windows-image:
    # The host must be the Windows version of the base image.
    runs-on: windows-2022
    steps:
      - uses: actions/checkout@v4
      - run: docker build -f Dockerfile.windows -t shellandtest .
      - run: Get-Content scenarios/repl.json | docker run --rm -i shellandtest
      - run: docker run --rm -v "${PWD}:C:\work" shellandtest --testfile scenarios/wizard.json
      - run: docker run --rm -v "${PWD}:C:\work" shellandtest --testdir scenarios
