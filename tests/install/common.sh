# shellcheck shell=bash
# Sourced by the tests: moves to a scratch folder outside the checkout.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

need() {
  local tool
  for tool; do
    if ! command -v "$tool" >/dev/null; then
      echo "Skipped: needs $tool"
      exit 77
    fi
  done
}

# Makes $1 a repository of the files as they are now, committed or not.
snapshot() {
  unset "${!GIT_@}"
  mkdir "$1"
  cp -r "$checkout"/{.gitignore,CMakeLists.txt,README.md,pyproject.toml,capi,cmake,include,src} "$1"
  git -C "$1" init --quiet --initial-branch=main
  git -C "$1" add .
  git -C "$1" -c user.name=test -c user.email= -c commit.gpgsign=false commit --quiet -m Snapshot
}

copy_consumer() {
  cp -r "$checkout/tests/install/consumer" .
  cp "$checkout/capi/examples/quickstart.c" "$checkout/capi/fortran/example.f90" consumer
}

# Runs the program $2, which checks its own answer, and makes sure that its library is under $1.
run_against() {
  local loaded
  loaded=$(ldd "$2" | sed -En 's/^\s*libinfgmres\.so\.[0-9]+ => (.*) \(0x.*/\1/p')
  [[ $(realpath "$loaded") == "$(realpath "$1")"/* ]] || fail "$2 loads '$loaded', outside $1"
  "$2"
}

# The folder of libinfgmres.so, from a list of files on the standard input.
library_folder() {
  dirname "$(grep '/libinfgmres\.so$')"
}
