import { respeller } from "../../src/sources/speech/pronunciations.ts";
import { piecesOf } from "../../src/sources/speech/text/pieces.ts";
import { nothingToSay } from "../../src/sources/speech/text/splitter.ts";
import { checkVoice, languageOf } from "../../src/sources/speech/voices.ts";
import { decodeTextStream } from "../../src/support/text_file.ts";
import { pullFrom } from "../../src/support/threads/puller.ts";
import { printData, printMessage } from "../terminal/print.ts";
import type { SayRequest } from "./speak.ts";

/** Prints what would be spoken, a paragraph to a line. */
export async function printWords({ text, voice, pronunciations }: SayRequest): Promise<number> {
  const reading = {
    language: languageOf(checkVoice(voice)),
    respell: await respeller(pronunciations, printMessage),
  };
  const input = text ??
    pullFrom(
      ReadableStream.from(decodeTextStream(Deno.stdin.readable)).pipeThrough(
        new TextEncoderStream(),
      ),
    );
  let line: string[] = [], isEmpty = true;
  for await (const { text, ends } of piecesOf(input, reading)) {
    isEmpty = false;
    line.push(text);
    if (ends !== "paragraph") continue;
    printData(line.join(" "));
    line = [];
  }
  if (isEmpty) throw nothingToSay();
  if (line.length > 0) printData(line.join(" "));
  return 0;
}
