# Installs what the scripts lack, and says so on stderr. Sourced, with $root set to the checkout.
# Nothing here reads standard input, which may be the audio to play.

DENO_VERSION=2.9.6
tools="${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/sonal/tools"

say() { printf 'sonal: %s\n' "$*" >&2; }
fail() { say "$@"; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"
  elif has sudo; then sudo "$@"
  else fail "This needs root, and there is no sudo. As root, run: $*"
  fi
}

# Runs a command, and shows its output only if it fails.
quietly() {
  output=$("$@" 2>&1 </dev/null) || { printf '%s\n' "$output" >&2; return 1; }
}

# Each argument is one package, as apt/dnf/pacman/brew call it. One name serves for all four.
install_packages() {
  [ $# -gt 0 ] || return 0
  column=0 manager=
  for candidate in apt-get dnf pacman brew; do
    column=$((column + 1))
    if has "$candidate"; then manager=$candidate; break; fi
  done
  [ -n "$manager" ] || fail "No apt, dnf, pacman or brew was found. Please install: $*"
  set -- $(printf '%s\n' "$@" | cut -d/ -f"$column" | sort -u)
  say "Installing with $manager: $*"
  case $manager in
    apt-get)
      quietly as_root apt-get update || say "The package lists could not be updated. Trying with the old ones."
      quietly as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "$@" ;;
    dnf) quietly as_root dnf install -y "$@" ;;
    pacman) quietly as_root pacman -S --needed --noconfirm "$@" ;;
    brew) quietly brew install "$@" ;;
  esac || fail "Could not install: $*"
}

# Takes the library's file name on Linux, and its Homebrew formula.
has_library() {
  for file in /usr/lib/*-linux-*/"$1" /usr/lib64/"$1" /usr/lib/"$1" /usr/local/lib/"$1" \
    /opt/homebrew/opt/"$2" /usr/local/opt/"$2"; do
    [ -e "$file" ] && return 0
  done
  PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null | grep -qF "$1"
}

# Installs the audio libraries, and any other packages that are named.
need_libraries() {
  [ -n "${SONAL_OPENAL_PATH:-}" ] || has_library libopenal.so.1 openal-soft ||
    set -- "$@" libopenal1/openal-soft/openal/openal-soft
  [ -n "${SONAL_SNDFILE_PATH:-}" ] || has_library libsndfile.so.1 libsndfile ||
    set -- "$@" libsndfile1/libsndfile/libsndfile/libsndfile
  install_packages "$@"
}

# Sets $deno to a Deno of the version that the project is checked with.
need_pinned_deno() {
  deno="$tools/deno-$DENO_VERSION/deno"
  [ -x "$deno" ] && return 0
  has npm || install_packages npm/npm/npm/node ca-certificates
  say "Installing Deno $DENO_VERSION from its npm package, into ${deno%/*}"
  mkdir -p "${deno%/*}"
  staging=$(mktemp -d "$tools/staging.XXXXXX")
  quietly npm install --prefix "$staging" --ignore-scripts --no-audit --no-fund "deno@$DENO_VERSION" &&
    chmod +x "$staging"/node_modules/@deno/*/deno &&
    mv "$staging"/node_modules/@deno/*/deno "$deno" || true
  rm -rf "$staging"
  [ -x "$deno" ] || fail "Could not install Deno. See https://deno.com for other ways."
}

# Sets $deno, taking the user's own if it is recent enough.
need_deno() {
  if [ ! -x "$tools/deno-$DENO_VERSION/deno" ] && has deno; then
    case $(deno -v) in
      "deno 1."* | "deno 2."[0-8].*) ;;
      *) deno=deno; return 0 ;;
    esac
  fi
  need_pinned_deno
}
