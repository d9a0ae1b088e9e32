import { setUp } from "../lib/processes.ts";

const WEB_AUDIO = "node-web-audio-api@1.0.9";

export const mpv = (
  path: string,
): string[] => ["mpv", "--no-config", "--no-video", "--no-terminal", "--ao=pulse", path];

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
