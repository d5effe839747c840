#!/usr/bin/env bash
# A part of a kernel that is not inlined runs without AVX2, and gives the same answers slowly. So no
# function for AVX2 or AVX-512 in the library $1 may call another of the library's functions.
set -euo pipefail

objdump --disassemble --no-show-raw-insn "$1" | awk '
  /^[0-9a-f]+ <.*>:$/ {
    name = $2
    kernel = name ~ /with_avx(2|512)/
    kernels += kernel
  }
  kernel && /vfmadd.*ymm/ { ++wide }
  kernel && /\t(call|jmp) .*<_ZZ*NK?8infgmres/ && $NF !~ /with_avx(2|512)/ && !seen[$NF]++ {
    print "Not inlined: " $NF
    ++outside
  }
  END {
    print kernels " kernels, with " wide " AVX2 multiply-adds"
    exit !(kernels > 0 && wide > 0 && outside == 0)
  }' | c++filt
