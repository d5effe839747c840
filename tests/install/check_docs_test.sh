#!/usr/bin/env bash
# Shows that check_docs.sh accepts a sound page, and finds each kind of fault.
# shellcheck source=tests/install/common.sh
source "$(dirname "$0")/common.sh"

mkdir docs
echo '# The title' >README.md
echo 'int main(void) {}' >main.c

# Tildes stand for backticks.
check() {
  printf '%b\n' "$1" | tr '~' '`' >docs/page.md
  bash "$checkout/tests/install/check_docs.sh" . >log
}

refuses() {
  if check "$1" || ! grep -q "$2" log; then
    fail "no complaint '$2' about: $1"
  fi
}

check '<!-- file: main.c -->\n~~~c\nint main(void) {}\n~~~\n[a](../README.md#the-title) ~f[i](x)~' ||
  fail "$(cat log)"
refuses '<!-- file: main.c -->\n~~~c\nint main(void) { }\n~~~' differs
refuses '<!-- file: gone.c -->\n~~~c\n~~~' 'does not exist'
refuses '<!-- file: main.c -->\n\n~~~c\n~~~' 'no block follows'
refuses '~~~c\nint main(void) {}\n~~~' 'whole program'
refuses '~~~fortran\nprogram p\nend\n~~~' 'whole program'
refuses '~~~julia\nusing InfGMRES\nsolve(A)\n~~~' 'whole program'
refuses '~~~matlab\ninfgmres.solve({speye(2)})\n~~~' 'whole program'
refuses '[a](page.md) and [b](gone.md)' 'leads nowhere'
refuses '[a](../README.md#other)' 'names no heading'
refuses '~~~c' 'never ends'
