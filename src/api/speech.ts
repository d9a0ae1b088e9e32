/** The description of a voice, from `list_voices`. */
export interface VoiceInfo {
  /** The id to give as a synthesis source's `voice`. */
  id: string;
  /** The language that the voice reads a text in. */
  language: "en-us" | "en-gb" | "es" | "fr-fr" | "hi" | "it" | "pt-br";
  /** The voice's gender, as the model's authors give it. */
  gender: "female" | "male";
  /** The program that must be installed before the voice can speak, if there is one. */
  needs?: "espeak-ng" | undefined;
}

/** The answer to `preload_model`. */
export interface ModelLoad {
  /** Whether the model is loaded. It is always true, because a failure rejects. */
  loaded: boolean;
  /** How long loading took, without any download. */
  load_time_ms: number;
}

/** The current state of the speech model. */
export interface ModelStatus {
  /** Whether the model is in memory. */
  loaded: boolean;
  /** The model's folder, or null if Deno's permissions hide where that is. */
  path: string | null;
  /** How long the model took to load, or null until it has been loaded. */
  load_time_ms: number | null;
  /** The number of pieces of text that the model has spoken. */
  inference_count: number;
}

/** The result of looking for one thing that speech needs. */
export interface AssetCheck {
  /** Whether the files can be used with no download. */
  available: boolean;
  /** Where the files are, or will be once downloaded. */
  path: string | null;
}

/** The answer to `validate_assets`, which downloads and loads nothing. */
export interface AssetReport {
  /** Whether speech can work with no download of the model. */
  valid: boolean;
  /** What is missing, and what to do about it. */
  errors: string[];
  /** Notes on anything that may be slow or surprising. */
  warnings: string[];
  /** The model's weights. */
  model: AssetCheck;
  /** The voices, which come with the speech packages. */
  voices: AssetCheck & { count: number };
  /** The phonemizer, which turns text into phonemes. It comes with the speech packages. */
  espeak: AssetCheck;
  /** ONNX Runtime, which runs the model. It comes with the speech packages. */
  onnx_runtime: AssetCheck;
  /** The model's folder. */
  asset_root: string | null;
}

/** How far the one-time download for speech has got. */
export interface DownloadProgress {
  /** What is being downloaded. Deno fetches the packages, and reports no progress for them. */
  what: "packages" | "model";
  /** The bytes received so far, which is always 0 for the packages. */
  received_bytes: number;
  /** The size of the download, or null if it is unknown. */
  total_bytes: number | null;
}
