import { quote } from "../../src/support/text.ts";
import { BusError, type Call, type Payload } from "./session_bus.ts";

export const PROPERTIES = "org.freedesktop.DBus.Properties";

/** A value with its D-Bus signature. */
export type Variant = [signature: string, value: unknown];

interface Method {
  /** The signature of each argument. */
  takes?: string[];
  gives?: string;
  run(...args: never[]): unknown;
}

interface Property<State> {
  type: string;
  get(state: State): unknown;
  set?(value: number): Promise<unknown>;
}

/** An interface whose properties are all read from one `State`. */
export interface BusInterface<State> {
  methods: Record<string, Method>;
  properties?: Record<string, Property<State>>;
  /** The signatures of each signal's arguments. */
  signals?: Record<string, string[]>;
}

function lookUp<Item>(items: Record<string, Item> = {}, kind: string, name: string): Item {
  if (Object.hasOwn(items, name)) return items[name]!;
  throw new BusError(`Unknown${kind}`, `There is no ${kind.toLowerCase()} ${quote(name)}.`);
}

function interfaceXml<State>(name: string, described: BusInterface<State>): string[] {
  const { methods, properties = {}, signals = {} } = described;
  const args = (types: string[], more = ""): string =>
    types.map((type) => `<arg type="${type}"${more}/>`).join("");
  return [
    `<interface name="${name}">`,
    ...Object.entries(methods).map(([name, { takes = [], gives }]) =>
      `<method name="${name}">${args(takes)}${
        args(gives ? [gives] : [], ' direction="out"')
      }</method>`
    ),
    ...Object.entries(properties).map(([name, { type, set }]) =>
      `<property name="${name}" type="${type}" access="${set ? "readwrite" : "read"}"/>`
    ),
    ...Object.entries(signals).map(([name, types]) =>
      `<signal name="${name}">${args(types)}</signal>`
    ),
    "</interface>",
  ];
}

/** Answers the calls to one object on a bus, with the interfaces that every object has. */
export class BusObject<State> {
  readonly #interfaces: Record<string, BusInterface<State>>;

  constructor(
    readonly path: string,
    interfaces: Record<string, BusInterface<State>>,
    read: () => Promise<State>,
  ) {
    const get = async (owner: string, name: string): Promise<Variant> => {
      const { type, get } = this.#property(owner, name);
      return [type, get(await read())];
    };
    const getAll = async (owner: string): Promise<unknown> => this.values(owner, await read());
    this.#interfaces = {
      ...interfaces,
      [PROPERTIES]: {
        methods: {
          Get: { takes: ["s", "s"], gives: "v", run: get },
          GetAll: { takes: ["s"], gives: "a{sv}", run: getAll },
          Set: { takes: ["s", "s", "v"], run: this.#set.bind(this) },
        },
        signals: { PropertiesChanged: ["s", "a{sv}", "as"] },
      },
      "org.freedesktop.DBus.Introspectable": {
        methods: { Introspect: { gives: "s", run: () => this.#xml() } },
      },
      "org.freedesktop.DBus.Peer": { methods: { Ping: { run() {} } } },
    };
  }

  /** Lists an interface's properties, in the shape of an `a{sv}`. */
  values(owner: string, state: State): [string, Variant][] {
    const { properties = {} } = lookUp(this.#interfaces, "Interface", owner);
    return Object.entries(properties).map(([name, { type, get }]) => [name, [type, get(state)]]);
  }

  async answer(call: Call): Promise<Payload> {
    const { path, member, signature = "", body = [] } = call;
    if (path !== this.path) return this.#answerAbove(call);
    // A call need not name its interface.
    const methods: Record<string, Method> = call.interface
      ? lookUp(this.#interfaces, "Interface", call.interface).methods
      : Object.assign({}, ...Object.values(this.#interfaces).map(({ methods }) => methods));
    const { takes = [], gives, run } = lookUp(methods, "Method", member);
    if (signature !== takes.join("")) {
      throw new BusError("InvalidArgs", `${member} takes "${takes.join("")}", not "${signature}".`);
    }
    const result = await run(...body as never[]);
    return gives ? { signature: gives, body: [result] } : {};
  }

  /** A browser of the bus finds the object by walking down from the root. */
  #answerAbove({ path, member }: Call): Payload {
    const prefix = path.replace(/\/?$/, "/");
    if (member !== "Introspect" || !this.path.startsWith(prefix)) {
      throw new BusError("UnknownObject", `There is no object ${quote(path)}.`);
    }
    const [child] = this.path.slice(prefix.length).split("/");
    return { signature: "s", body: [`<node><node name="${child}"/></node>`] };
  }

  #property(owner: string, name: string): Property<State> {
    return lookUp(lookUp(this.#interfaces, "Interface", owner).properties, "Property", name);
  }

  #set(owner: string, name: string, value: unknown): Promise<unknown> {
    const { set } = this.#property(owner, name);
    if (!set) throw new BusError("PropertyReadOnly", `${name} cannot be set.`);
    if (typeof value !== "number" || !Number.isFinite(value)) {
      throw new BusError("InvalidArgs", `${name} must be a number, but it is ${quote(value)}.`);
    }
    return set(value);
  }

  #xml(): string {
    const lines = Object.entries(this.#interfaces).flatMap((entry) => interfaceXml(...entry));
    return ["<node>", ...lines, "</node>"].join("\n");
  }
}
