import { effect } from "@preact/signals";
import { render, type VNode } from "preact";
import { ignoreDoubleTaps } from "./controls/double_taps.ts";
import { Banners, Toasts } from "./frame/banners.tsx";
import { Header } from "./frame/header.tsx";
import { listenForShortcuts, ShortcutList } from "./frame/shortcuts.tsx";
import { Tabs } from "./frame/tabs.tsx";
import { MediaView } from "./media/media_view.tsx";
import { Desk } from "./mix/desk.tsx";
import { Transport } from "./mix/transport.tsx";
import { Library } from "./sounds/library.tsx";
import { acceptDrops } from "./sounds/uploads.ts";
import { Speak } from "./speak/speak.tsx";
import { connect } from "./state/connection.ts";
import { setUpListening } from "./state/listening.ts";
import { followLevels } from "./state/lists.ts";
import { setUpMediaKeys } from "./state/media_keys.ts";
import { readLink } from "./state/sharing.ts";
import { connection, isIdle, mix } from "./state/store.ts";
import { isPhone, showFirst, type View, view } from "./state/view.ts";
import { Alarm } from "./wake/alarm.tsx";
import { WakeUp } from "./wake/wake_up.tsx";

/** A view that is not shown is only hidden, so that it keeps what has been typed into it. */
function Pane({ name, children }: { name: View; children: VNode }): VNode {
  return <div class={`view ${name}-view`} hidden={view.value !== name}>{children}</div>;
}

function Page(): VNode {
  return (
    <>
      <Header />
      <main>
        <Alarm />
        <Banners />
        {isPhone.value && (
          <Pane name="mix">
            <Desk />
          </Pane>
        )}
        <Pane name="sounds">
          <Library />
        </Pane>
        <Pane name="media">
          <MediaView />
        </Pane>
        <Pane name="wake">
          <WakeUp />
        </Pane>
        <Pane name="speak">
          <Speak />
        </Pane>
      </main>
      {!isPhone.value && (
        <aside aria-label="Your mix">
          <Transport />
          <Desk />
        </aside>
      )}
      <footer>
        <Toasts />
        {isPhone.value && (
          <div class="dock">
            <Transport />
            <Tabs />
          </div>
        )}
      </footer>
      <ShortcutList />
    </>
  );
}

render(
  <Page />,
  document.body.appendChild(Object.assign(document.createElement("div"), { id: "page" })),
);
// The page keeps room for the footer, so that it never covers the last row or what has the focus.
new ResizeObserver(([footer]) =>
  document.documentElement.style.setProperty("--footer", `${footer!.contentRect.height}px`)
).observe(document.querySelector("footer")!);
effect(() => {
  if (connection.value === "open") showFirst(isIdle.value && !mix.value.alarm ? "sounds" : "mix");
});
addEventListener("hashchange", readLink);
readLink();
connect();
ignoreDoubleTaps();
setUpListening();
setUpMediaKeys();
acceptDrops();
listenForShortcuts();
void followLevels();
