/** Every limit that Sonal enforces. */
export const LIMITS = {
  /** Playbacks at once in one engine, paused and queued ones included. */
  playbacks: 2048,
  /** Ended playbacks whose state stays readable. */
  ended_playbacks: 4096,
  /** Changes that wait for their time, for one setting of one playback or bus. */
  scheduled_changes: 4096,
  /** The decoded samples of all the sounds that `load` has given, at four bytes each. */
  loaded_bytes: 1_073_741_824,
  /** Buses in one engine. */
  buses: 256,
  /** Sends from one playback or bus. */
  sends: 16,
  /** Markers in one playback. */
  markers: 256,
  /** Variants in one loaded sound. */
  variants: 256,
  /** The `duration_ms` of `render_to_file`, in seconds. */
  render_seconds: 86_400,
  /** How much of a stream `render_to_file` takes when it has no `duration_ms`. */
  open_render_seconds: 3600,
  /** Names given to `register_asset`. */
  assets: 65_536,
  /** Different reverbs and echoes sounding at once on one bus. */
  effects: 60,
  /** The input that is kept for a `capture` reader that has fallen behind. */
  capture_seconds: 5,
  /** Effects in one chain. */
  chain_effects: 32,
  /** The memory of all chains, with those that are only ringing out. */
  chain_bytes: 536_870_912,
  /** The length of a convolution's impulse response. */
  impulse_seconds: 20,
  /** How long a tail goes on once its playback has fallen silent, or its chain has been removed. */
  tail_seconds: 30,
  /** The number of frames that one spectrum is taken from. */
  spectrum_size: 16_384,
  /** A sound up to this long is decoded once, and shared by its playbacks. */
  cached_sound_seconds: 20,
  /** Decoded sound kept for reuse. */
  cache_bytes: 67_108_864,
  /** Channels in one source. */
  channels: 8,
  /** The highest sample rate of a source. */
  sample_rate: 1_536_000,
  /** A crossfade or an end fade, for which this much sound is decoded ahead. */
  crossfade_ms: 60_000,
  /** The length of a text to speak. A stream of text has no limit. */
  text_characters: 1_000_000,
  /** The longest pause that a text may ask for. */
  pause_seconds: 60,
  /** The voices in one blend. */
  blended_voices: 8,
  /** A file or a page that `sonal say` reads. */
  document_bytes: 268_435_456,
  /** What an EPUB unpacks to, without its pictures, fonts and sounds. */
  unpacked_bytes: 33_554_432,
  /** The requests to `/v1/audio/speech` that are answered at once. */
  speech_requests: 16,
  /** Words in the `pronunciations` option, and in the file of them. */
  pronunciations: 5000,
  /** The sound of short phrases, kept for when they are said again. */
  phrase_cache_bytes: 16_777_216,
  /** The text of the wire protocol's `synthesize`, whose sound is held whole. */
  synthesize_characters: 100_000,
  /** One line of the wire protocol. */
  line_bytes: 8_388_608,
  /** A sound that a user's decoder is given in memory. */
  decoder_bytes: 268_435_456,
  /** A playlist file. */
  playlist_bytes: 16_777_216,
  /** Playlists within playlists. */
  playlist_depth: 8,
  /** The entries of one playlist, with those of all the playlists within it. */
  playlist_entries: 100_000,
  /** Entries of a remote playlist that may fail, one after another. */
  dead_entries: 50,
  /** The cookies that one playback keeps. */
  cookies: 100,
  /** Redirects on the way to one URL. */
  redirects: 10,
  /** The headers of a server that answers in ICY. */
  header_bytes: 32_768,
  /** One segment of an HLS stream. */
  segment_bytes: 67_108_864,
  /** A title that a station sends, or a chapter's. */
  title_characters: 1000,
  /** Chapters in one file. */
  chapters: 10_000,
  /** How much of a file is read to find its chapters. */
  chapter_bytes: 33_554_432,
  /** A file at least this long has its place remembered. */
  remembered_seconds: 600,
  /** Remembered places. Past this, the oldest is forgotten. */
  places: 1000,
  /** The file of remembered places. */
  places_bytes: 4_194_304,
  /** Standard input that is to be looped. */
  looped_input_bytes: 1_073_741_824,
  /** The layers of a mixer, unless it is told otherwise. */
  layers: 8,
  /** A preset's or a station's name. */
  name_characters: 200,
  /** Wake-up schedules. */
  schedules: 100,
  /** How long an alarm can be snoozed. */
  snooze_ms: 86_400_000,
  /** Announcements that wait for their time. */
  announcements: 100,
  /** The text of an announcement that waits, with its pronunciations. */
  announcement_characters: 10_000,
  /** How long an announcement can wait. */
  announcement_delay_ms: 604_800_000,
  /** The sounds of the engine's own that a mix's state lists. The mix acts on all of them. */
  listed_sounds: 50,
  /** The entries of a folder that a client is shown. */
  listed_files: 5000,
  /** Saved stations. */
  stations: 1000,
  /** The path or URL of a mix's media, or of a saved station. */
  source_characters: 8192,
  /** The body of an HTTP request. */
  body_bytes: 4_194_304,
  /** A sound that is uploaded. */
  upload_bytes: 268_435_456,
  /** How long an upload is decoded in search of damage. */
  upload_check_ms: 60_000,
  /** POST, PATCH and DELETE requests from one address in 10 s. */
  changes_per_window: 120,
  /** Clients of the event stream at once. */
  event_clients: 2000,
  /** Listeners to the live stream at once. */
  stream_listeners: 200,
  /** MCP sessions over HTTP. Past this, the one unused for longest is ended. */
  mcp_sessions: 100,
  /** How long a server may send nothing. */
  network_timeout_ms: 15_000,
} as const;
