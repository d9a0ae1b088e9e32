import { wavHeader } from "../../src/wav_header.ts";
