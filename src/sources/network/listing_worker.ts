import { ENGINE_ERRORS } from "../../api/error.ts";
import { Channel } from "../../support/threads/channel.ts";
import { starter } from "../../support/threads/worker_entry.ts";
import { concatenate } from "../decode/bytes/byte_source.ts";
import { type Listing, listingOf, type Origin } from "./listing.ts";

export interface ListingWorkerApi {
  add(chunk: Uint8Array): void;
  /** Parses the chunks that have been added, and forgets them. */
  parse(origin: Origin): Promise<Listing>;
}

const chunks: Uint8Array[] = [];
const api: ListingWorkerApi = {
  add: (chunk) => void chunks.push(chunk),
  parse: (origin) => listingOf(concatenate(chunks.splice(0)), origin),
};

new Channel(await starter, api, ENGINE_ERRORS);
