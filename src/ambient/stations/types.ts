/** A radio station that has been saved under a name. */
export interface Station {
  /** The station's id, which never changes. */
  id: string;
  /** The station's name, which is untrusted text. No other station has it. */
  name: string;
  /** The `http(s):` URL of the stream, or of the PLS or M3U that the station offers. */
  url: string;
}

/** What to change about a station. Whatever is left out stays as it is. */
export interface StationChanges {
  /** The station's new name. */
  name?: string | undefined;
  /** The station's new URL. */
  url?: string | undefined;
}
