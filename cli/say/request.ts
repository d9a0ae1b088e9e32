import type { OutSettings } from "../../src/backends/file/formats.ts";
import type { Document } from "./documents/types.ts";
import type { SpeechSettings } from "../session/voice.ts";

export interface SayRequest {
  document: Document;
  /** Where the document came from: a file's path, "-" for standard input, or null for operands. */
  origin: string | null;
  settings: SpeechSettings;
  device?: string | undefined;
  alone: boolean;
  out: OutSettings | null;
  captions?: string | undefined;
}
