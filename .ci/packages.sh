# Sourced. needs_debian CHECK PACKAGE... installs those that are missing, or where it cannot, skips the check.
needs_debian() {
  local check=$1 package
  shift
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] && continue
    if [[ $EUID -ne 0 ]] || ! command -v apt-get >/dev/null; then
      echo "SKIPPED: the $check check needs Debian's $*"
      exit 0
    fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
  done
}
