#!/bin/sh
# Gradescope runs this once, to build the autograder's image. Unzipping may have lost the binary's permissions.
set -eu
binary="${AUTOGRADER:-/autograder}/source/samelang"
chmod +x "$binary"
"$binary" --version
