#!/usr/bin/env bash
# Checks README.md and docs/*.md under the folder $1:
#   - a fenced block right after the line <!-- file: PATH --> equals that file;
#   - a whole program has such a line, so that what the docs show is what the tests run;
#   - relative links lead to a file, and to a heading of it if they name one.
# With --links as $2, only the last: an installed manual has no programs beside it.
set -euo pipefail
cd "$1"
status=0
only=${2:-}

complain() {
  echo "$page:$1: $2"
  status=1
}

# Scripts have no main, so one counts as whole if it brings its own package or matrices.
is_program() {
  case $1 in
    c | cpp) grep -Eq '\bmain *\(' <<<"$2" ;;
    fortran) grep -Eiq '^ *program +[a-z]' <<<"$2" ;;
    julia) grep -Eq '^(using|import) .*InfGMRES' <<<"$2" && grep -Eq 'solve!?\(' <<<"$2" ;;
    python) grep -q '^import infgmres' <<<"$2" && grep -q 'infgmres\.solve(' <<<"$2" ;;
    matlab | octave)
      grep -Eq 'infgmres\.(solve|Problem)\(' <<<"$2" &&
        grep -Eq '\b(spdiags|speye|sparse|sprandn?|gallery|eye|diag)\(' <<<"$2"
      ;;
    *) false ;;
  esac
}

check_block() {
  if [[ -z $file ]]; then
    if is_program "$language" "$block"; then
      complain "$start" "a whole program needs <!-- file: PATH --> on the line above"
    fi
  elif [[ ! -f $file ]]; then
    complain "$start" "$file does not exist"
  elif ! diff "$file" <(printf %s "$block"); then
    complain "$start" "the block differs from $file"
  fi
}

anchors() {
  awk '/^ *```/ { fenced = !fenced } !fenced && sub(/^#+ +/, "") { print tolower($0) }' "$1" |
    sed 's/[^[:alnum:] _-]//g; s/ /-/g'
}

check_link() {
  local path=${1%%#*} target=$page
  [[ -z $path ]] || target=$(dirname "$page")/$path
  if [[ $1 =~ ^[a-z]+: ]]; then
    return
  elif [[ ! -e $target ]]; then
    complain "$number" "the link $1 leads nowhere"
  elif [[ $1 == *#* && $target == *.md ]] && ! grep -qxF -- "${1#*#}" < <(anchors "$target"); then
    complain "$number" "the link $1 names no heading"
  fi
}

check_links() {
  local text=$1 code="\`[^\`]*\`" link='\]\(([^) ]+)[^)]*\)(.*)' definition='^\[[^]^]+\]: +([^ ]+)'
  while [[ $text =~ $code ]]; do
    text=${text/"${BASH_REMATCH[0]}"/}
  done
  if [[ $text =~ $definition ]]; then
    check_link "${BASH_REMATCH[1]}"
  fi
  while [[ $text =~ $link ]]; do
    text=${BASH_REMATCH[2]}
    check_link "${BASH_REMATCH[1]}"
  done
}

fence='^ *```([a-z]*)'
marker='^<!-- file: (.+) -->$'
for page in README.md docs/*.md; do
  number=0 start=0 file=
  while IFS= read -r line || [[ -n $line ]]; do
    number=$((number + 1))
    if ((start > 0)) && [[ $line =~ $fence ]]; then
      [[ $only == --links ]] || check_block
      start=0 file=
    elif ((start > 0)); then
      block+=$line$'\n'
    elif [[ $line =~ $fence ]]; then
      start=$number language=${BASH_REMATCH[1]} block=
    else
      [[ -z $file ]] || complain "$number" "no block follows the line that names $file"
      file=
      if [[ $line =~ $marker ]]; then
        file=${BASH_REMATCH[1]}
      fi
      check_links "$line"
    fi
  done <"$page"
  ((start == 0)) || complain "$start" "the block never ends"
done
exit $status
