/** One voice that can speak. */
export interface VoiceInfo {
  /** What a synthesis source's `voice` takes. */
  id: string;
  /** The language that it reads a text in. */
  language: "en-us" | "en-gb" | "es" | "fr-fr" | "hi" | "it" | "pt-br";
  /** As the model's authors give it. */
  gender: "female" | "male";
  /** Present while the voice cannot speak, and names the program that must be installed first. */
  needs?: "espeak-ng" | undefined;
}

/** The answer to `preload_model`. */
export interface ModelLoad {
  /** Always true: a failure rejects. */
  loaded: boolean;
  /** How long loading took, without any download. */
  load_time_ms: number;
}

/** The speech model as it is now. */
export interface ModelStatus {
  /** Whether it is in memory. */
  loaded: boolean;
  /** Its folder, or null if Deno's permissions hide where that is. */
  path: string | null;
  /** Null until it has been loaded. */
  load_time_ms: number | null;
  /** How many pieces of text it has spoken. */
  inference_count: number;
}

/** Whether one thing that speech needs is at hand. */
export interface AssetCheck {
  /** True if it can be used with no download. */
  available: boolean;
  /** Where it is, or will be. */
  path: string | null;
}

/** The answer to `validate_assets`, which downloads and loads nothing. */
export interface AssetReport {
  /** Whether speech can work with no download of the model. */
  valid: boolean;
  /** What is missing, and what to do about it. */
  errors: string[];
  /** What may be slow or surprising. */
  warnings: string[];
  /** The weights. */
  model: AssetCheck;
  /** The voices, which come with the speech packages. */
  voices: AssetCheck & { count: number };
  /** What turns text into phonemes. It comes with the speech packages. */
  espeak: AssetCheck;
  /** What runs the model. It comes with the speech packages. */
  onnx_runtime: AssetCheck;
  /** The model's folder. */
  asset_root: string | null;
}

/** How far the one-time download for speech has got. */
export interface DownloadProgress {
  /** Deno fetches the packages, and does not tell how far it is. */
  what: "packages" | "model";
  /** 0 for the packages. */
  received_bytes: number;
  /** Null if unknown. */
  total_bytes: number | null;
}
