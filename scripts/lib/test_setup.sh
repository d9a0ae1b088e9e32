# What only the tests need. Sourced after setup.sh.

need_test_tools() {
  set --
  has ffmpeg || set -- "$@" ffmpeg
  has espeak-ng || set -- "$@" espeak-ng
  has openssl || set -- "$@" openssl
  has sox || set -- "$@" sox
  has tmux || set -- "$@" tmux
  has zsh || set -- "$@" zsh
  has fish || set -- "$@" fish
  has git || set -- "$@" git
  has npm || set -- "$@" npm/npm/npm/node
  has pulseaudio || set -- "$@" pulseaudio
  has parec || set -- "$@" pulseaudio-utils/pulseaudio-utils/libpulse/pulseaudio
  has pipewire-pulse || set -- "$@" pipewire-pulse/pipewire-pulseaudio/pipewire-pulse/pipewire
  has wireplumber || set -- "$@" wireplumber
  has dbus-daemon || set -- "$@" dbus-daemon/dbus-daemon/dbus/dbus
  has playerctl || set -- "$@" playerctl
  has systemd-analyze || set -- "$@" systemd
  has chromium || set -- "$@" chromium
  has firefox-esr || has firefox || set -- "$@" firefox-esr/firefox/firefox/firefox
  has pkill || set -- "$@" procps/procps-ng/procps-ng/proctools
  need_libraries "$@"
  need_snapcast
}

# Debian's packages would start and enable two services, so their programs are only unpacked.
need_snapcast() {
  snapcast="$tools/snapcast"
  PATH="$PATH:$snapcast/usr/bin"
  has snapserver && has snapclient && return 0
  has apt-get || { install_packages snapcast; return; }
  say "Unpacking Snapcast into $snapcast"
  mkdir -p "$snapcast"
  quietly as_root apt-get update || true
  install_packages $(apt-cache depends --important snapserver snapclient | sed -n 's/^ *Depends: \(lib[^ ]*\)$/\1/p')
  (
    cd "$snapcast" && quietly apt-get download snapserver snapclient &&
      for package in *.deb; do dpkg-deb -x "$package" . && rm "$package" || exit; done
  ) || fail "Could not fetch Snapcast."
}

# Sets $packaged to a folder that holds the builds of OpenAL Soft and libsndfile that Sonal ships.
# It needs $deno.
need_packaged_libraries() {
  [ "$(uname -s)" = Linux ] || fail "The tests of the packaged libraries are for Linux."
  pins=$(cat "$root/scripts/libraries/builds.ts" "$root/src/support/version.ts" | cksum | cut -d' ' -f1)
  packaged="$tools/libraries-$pins/linux-$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')"
  [ -e "$packaged/package.json" ] && return 0
  has mvn || install_packages maven
  python3 -m pip --version >/dev/null 2>&1 || install_packages python3-pip/python3-pip/python-pip/python
  say "Fetching the packaged libraries, into $packaged"
  quietly "$deno" run -A "$root/scripts/libraries/main.ts" "--out=${packaged%/*}" ||
    fail "Could not fetch the packaged libraries."
}

# Sets $runtimes to a folder with one project for each of npm's builds of Node and Bun, and one for
# the compilers that their users would have.
need_other_runtimes() {
  runtimes="$tools/runtimes"
  for project in node20:node@20 node26:node@26 bun:bun@1 "compilers:esbuild@0.25 typescript@5 @types/node@20"; do
    folder="$runtimes/${project%%:*}"
    [ -e "$folder/installed" ] && continue
    mkdir -p "$folder" && echo '{}' >"$folder/package.json"
    (cd "$folder" && quietly npm install --no-audit --no-fund ${project#*:} && touch installed) ||
      fail "Could not install ${project#*:}."
  done
}
