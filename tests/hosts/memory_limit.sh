#!/usr/bin/env bash
# Under any limit on its address space, the command $1 gives the right answer or names the shortage.
set -euo pipefail
command=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset OPENBLAS_NUM_THREADS OMP_NUM_THREADS

# K has n on its diagonal and 1 elsewhere, so that mu K x = 1 gives x = 1 / (mu (2 n - 1)).
n=100
awk -v n=$n 'BEGIN {
  print "%%MatrixMarket matrix array real general\n" n, n
  for (i = 0; i < n * n; ++i) print (i % (n + 1) ? 1 : n)
}' >K.mtx
awk -v n=$n 'BEGIN {
  print "%%MatrixMarket matrix array real general\n" n, 1
  for (i = 0; i < n; ++i) print 1
}' >b.mtx

results=0
for kilobytes in 200000 240000 280000 320000 400000 800000; do
  status=0
  (ulimit -v $kilobytes && exec "$command" sweep --term K.mtx:mu --rhs b.mtx --mu 1,2 \
    --set inner=lu --solutions x.mtx) >table 2>message || status=$?
  echo "$kilobytes kB: status $status $(cat message)"
  if ((status == 0)); then
    tail -n 1 x.mtx | awk -v n=$n '{ exit !(($1 * 2 * (2 * n - 1) - 1) ^ 2 < 1e-16) }'
    results=$((results + 1))
  else
    grep -Eq 'out of memory|cannot start a thread|shared libraries' message
  fi
done
((results > 0))
