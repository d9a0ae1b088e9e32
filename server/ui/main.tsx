import { effect, signal } from "@preact/signals";
import { Headphones, Keyboard, Moon, Sun, X } from "lucide-preact";
import { render, type VNode } from "preact";
import { connect } from "./connection.ts";
import { Chip, IconButton } from "./controls.tsx";
import { Desk } from "./desk.tsx";
import { Library } from "./library.tsx";
import { listening, setListening, setUpMedia } from "./listening.ts";
import { forgetLink, offered, readLink } from "./sharing.ts";
import { listenForShortcuts, ShortcutList, showShortcuts } from "./shortcuts.tsx";
import { connection, devices, followLevels, mix, notice, send, soundOf } from "./store.ts";
import { acceptDrops } from "./uploads.ts";

const theme = signal(localStorage.getItem("theme") ?? "dark");
const dismissed = signal<string | null>(null);

function Banners(): VNode {
  const { error, deviceId } = mix.value;
  const streamOnly = deviceId !== "snapcast" && devices.value[0]?.device_id === "stream-only";
  const own = notice.value,
    problem = error?.message !== dismissed.value && error?.message !== own?.text && error?.message;
  return (
    <div class="banners" role="status">
      {connection.value === "lost" && (
        <p class="banner error">The connection to Sonal is lost. Reconnecting…</p>
      )}
      {problem && (
        <p class="banner error">
          <span>{problem}</span>
          <IconButton icon={X} label="Dismiss" onClick={() => dismissed.value = problem} />
        </p>
      )}
      {own && (
        <p class={own.isError ? "banner error" : "banner"}>
          <span tabIndex={own.text.includes("\n") ? 0 : undefined}>{own.text}</span>
          {own.undo && (
            <Chip onClick={() => (notice.value = null, own.undo!())}>
              Undo
            </Chip>
          )}
          <IconButton
            icon={X}
            label="Dismiss"
            onClick={() =>
              [notice.value, dismissed.value] = [
                null,
                own.text === error?.message ? own.text : dismissed.value,
              ]}
          />
        </p>
      )}
      {offered.value.length > 0 && (
        <p class="banner">
          <span>
            A shared mix: {offered.value.map(({ soundId }) => soundOf(soundId).name).join(", ")}
          </span>
          <Chip onClick={() => send("mix", { layers: offered.value }).then(forgetLink)}>
            Play it
          </Chip>
          <IconButton icon={X} label="Ignore the shared mix" onClick={forgetLink} />
        </p>
      )}
      {streamOnly && !listening.value && (
        <p class="banner">
          The server has no speakers. To hear the mix, choose “Listen in this browser”.
        </p>
      )}
    </div>
  );
}

function Page(): VNode {
  const other = theme.value === "dark" ? "light" : "dark";
  return (
    <>
      <header>
        <h1>
          <img src="icon.svg" alt="" width="32" height="32" />Sonal
        </h1>
        <button
          type="button"
          class="chip listen"
          aria-pressed={listening.value}
          onClick={() => setListening(!listening.value)}
        >
          <Headphones size={16} aria-hidden="true" />Listen in this browser
        </button>
        <IconButton
          icon={Keyboard}
          kind="keys"
          label="Keyboard shortcuts"
          onClick={showShortcuts}
        />
        <IconButton
          icon={other === "dark" ? Moon : Sun}
          label={`Use the ${other} theme`}
          onClick={() => localStorage.setItem("theme", theme.value = other)}
        />
      </header>
      <Banners />
      <Library />
      <Desk />
      <ShortcutList />
    </>
  );
}

effect(() => void (mix.value.error ?? (dismissed.value = null)));
effect(() => void (document.documentElement.dataset.theme = theme.value));
render(
  <Page />,
  document.body.appendChild(Object.assign(document.createElement("div"), { id: "page" })),
);
addEventListener("hashchange", readLink);
readLink();
connect();
setUpMedia();
acceptDrops();
listenForShortcuts();
void followLevels();
