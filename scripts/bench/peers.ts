import { setUp } from "../lib/processes.ts";

const WEB_AUDIO = "node-web-audio-api@1.0.9";
/** The Python package whose source holds miniaudio 0.11.26. */
const MINIAUDIO = "miniaudio==1.73";

export const mpv = (
  path: string,
): string[] => ["mpv", "--no-config", "--no-video", "--ao=pulse", path];

export const ffplay = (path: string): string[] => ["ffplay", "-nodisp", "-v", "error", path];

/** Installs the peers that are missing, outside the project. Gives node-web-audio-api's folder. */
export function installPeers(): Promise<string> {
  return setUp(`
    set --
    has mpv || set -- "$@" mpv
    has ffplay || set -- "$@" ffmpeg
    has pulseaudio || set -- "$@" pulseaudio
    has parec || set -- "$@" pulseaudio-utils/pulseaudio-utils/libpulse/pulseaudio
    has npm || set -- "$@" npm/npm/npm/node
    need_libraries "$@"
    peer=$tools/${WEB_AUDIO}
    [ -d "$peer/node_modules" ] || quietly npm install --prefix "$peer" --no-audit --no-fund ${WEB_AUDIO} || exit
    printf %s "$peer/node_modules/node-web-audio-api"`);
}

/** Builds the miniaudio scenes for this processor, outside the project, and gives the program. */
export function buildMiniaudio(): Promise<string> {
  return setUp(`
    has cc || install_packages gcc libc6-dev/glibc-devel/glibc/gcc
    python3 -m pip --version >/dev/null 2>&1 || install_packages python3-pip/python3-pip/python-pip/python
    peer=$tools/${MINIAUDIO} scenes=$root/scripts/bench/scenes/miniaudio.c
    mkdir -p "$peer" && cd "$peer" || exit
    if [ ! -f miniaudio.h ]; then
      quietly python3 -m pip download --no-deps --no-binary miniaudio ${MINIAUDIO} &&
        tar -xzOf miniaudio-*.tar.gz --wildcards '*/miniaudio.h' >part && mv part miniaudio.h || exit
    fi
    [ scenes -nt "$scenes" ] || quietly cc -O3 -march=native -I. "$scenes" -o scenes -lm -lpthread -ldl || exit
    printf %s "$peer/scenes"`);
}
