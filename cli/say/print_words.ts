import { respeller } from "../../src/sources/speech/pronunciations.ts";
import { piecesOf } from "../../src/sources/speech/text/pieces.ts";
import { nothingToSay } from "../../src/sources/speech/text/splitter.ts";
import { checkVoice, languageOf } from "../../src/sources/speech/voices.ts";
import { pullFrom } from "../../src/support/threads/puller.ts";
import { printMessage, writeData } from "../terminal/print.ts";
import type { SayRequest } from "./request.ts";

/** Prints what would be spoken, a paragraph to a line, for as long as anything reads it. */
export async function printWords({ document: { content }, settings }: SayRequest): Promise<number> {
  const reading = {
    language: languageOf(checkVoice(settings.voice)),
    respell: await respeller(settings.pronunciations, printMessage),
  };
  const input = typeof content === "string"
    ? content
    : pullFrom(ReadableStream.from(content).pipeThrough(new TextEncoderStream()));
  let gap = "", hasWords = false;
  for await (const { text, ends, pauseSeconds } of piecesOf(input, reading)) {
    hasWords ||= text !== "";
    const words = [text, pauseSeconds !== undefined && `[pause:${pauseSeconds}s]`].filter(Boolean);
    if (!writeData(gap + words.join(" ") + (ends === "paragraph" ? "\n" : ""))) return 0;
    gap = ends === "paragraph" ? "" : " ";
  }
  if (gap) writeData("\n");
  if (!hasWords) throw nothingToSay();
  return 0;
}
