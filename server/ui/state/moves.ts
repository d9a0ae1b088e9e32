import { signal } from "@preact/signals";

/**
 * This interval keeps sliders under the server's limit of 120 changes in 10 s, with room left for
 * clicks.
 */
const PACE_MS = 125;
/** Once the server has taken a value, its older echoes may go on arriving for this long. */
const ECHO_MS = 900;

interface Move {
  value: number;
  send(): Promise<boolean>;
}

const pending = signal<Record<string, Move | undefined>>({});
const waiting = new Map<string, Move>();
let isSending = false;

function settle(key: string, move: Move): void {
  if (pending.value[key] === move) pending.value = { ...pending.value, [key]: undefined };
}

async function sendWaiting(): Promise<void> {
  isSending = true;
  for (const [key, move] of waiting) {
    waiting.delete(key);
    const paced = new Promise((resolve) => setTimeout(resolve, PACE_MS));
    setTimeout(settle, await move.send() ? ECHO_MS : 0, key, move);
    await paced;
  }
  isSending = false;
}

/** A number on the server that the user can move faster than the server answers. */
export interface Setting {
  /** The value that the user last chose while it is on its way, and otherwise the server's. */
  value: number;
  /** Sends only the newest value of each setting, and those of all settings at a steady pace. */
  onMove(value: number): void;
}

export function setting(
  key: string,
  serverValue: number,
  send: (value: number) => Promise<boolean>,
): Setting {
  return {
    value: pending.value[key]?.value ?? serverValue,
    onMove(value): void {
      const move = { value, send: () => send(value) };
      pending.value = { ...pending.value, [key]: move };
      waiting.set(key, move);
      if (!isSending) void sendWaiting();
    },
  };
}
