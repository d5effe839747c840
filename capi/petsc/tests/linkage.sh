#!/usr/bin/env bash
# linkage.sh CORE ADAPTER: the adapter loads MPI and PETSc, and the core loads neither.
set -euo pipefail
core=$(ldd "$1" | awk '{print $1}')
adapter=$(ldd "$2" | awk '{print $1}')
grep libmpi <<<"$adapter"
grep libpetsc <<<"$adapter"
if grep -E 'libmpi|libpetsc' <<<"$core" || nm --dynamic "$1" | grep -E ' (P?MPI_|Petsc)'; then
  echo "$1 depends on MPI or PETSc"
  exit 1
fi
