/** An object that stands for a bus's name. */
export class BusName {
  constructor(readonly name: string) {}

  toString(): string {
    return this.name;
  }

  toJSON(): string {
    return this.name;
  }
}

function nameOf(value: unknown): unknown {
  return value instanceof BusName ? value.name : value;
}

/** Replaces each bus in an argument by its name, and leaves the caller's objects as they are. */
export function withNames(argument: unknown): unknown {
  if (typeof argument !== "object" || argument === null) return argument;
  if (argument instanceof BusName) return argument.name;
  const { bus, output, duck } = argument as { bus?: unknown; output?: unknown; duck?: unknown };
  const { buses } = Object(duck);
  if (!(bus instanceof BusName || output instanceof BusName || Array.isArray(buses))) {
    return argument;
  }
  return {
    ...argument,
    ...bus instanceof BusName && { bus: bus.name },
    ...output instanceof BusName && { output: output.name },
    ...Array.isArray(buses) && { duck: { ...Object(duck), buses: buses.map(nameOf) } },
  };
}
