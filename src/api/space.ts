/** A vector in metres: x points right, y up, and z behind a listener who has not turned. */
export type Vector3 = readonly [x: number, y: number, z: number];

/** How a positioned sound grows quieter with distance. */
export interface Distance {
  /** The attenuation model, which is OpenAL's clamped one of that name. Default `"inverse"`. */
  model?: "inverse" | "linear" | "exponential" | "none" | undefined;
  /** The distance within which the sound is at full level. Default 1. */
  reference?: number | undefined;
  /** The distance past which the sound grows no quieter. Default none, or 100 for `"linear"`. */
  max?: number | undefined;
  /** How steeply the level falls with distance. Default 1. */
  rolloff?: number | undefined;
}

/** Makes a positioned sound louder in one direction. */
export interface Cone {
  /** The direction that the sound faces. */
  direction: Vector3;
  /** The whole width in degrees of the part at full level. Default 90. */
  inner_angle?: number | undefined;
  /** The whole width outside which `outer_volume` applies. Default 270. */
  outer_angle?: number | undefined;
  /** The volume outside `outer_angle`, from 0 to 1. Default 0.25. */
  outer_volume?: number | undefined;
}

/** Changes to the listener. What is left out stays as it is. */
export interface ListenerSettings {
  /** The listener's position, which starts at the origin. */
  position?: Vector3 | undefined;
  /** The listener's velocity in metres per second. It sets the Doppler shift and moves nothing. */
  velocity?: Vector3 | undefined;
  /** Where the listener looks. Starts as `[0, 0, -1]`. */
  forward?: Vector3 | undefined;
  /** Where the top of the head points. Starts as `[0, 1, 0]`. */
  up?: Vector3 | undefined;
  /** Scales the Doppler effect; 0 turns it off. Starts at 1. */
  doppler_factor?: number | undefined;
  /** The speed of sound in metres per second, which starts at 343.3. */
  speed_of_sound?: number | undefined;
}

/**
 * The speakers that an engine mixes for, in WAV's order. Each begins with front left and right. Quad
 * adds the back pair. 5.1 adds the centre, the low-frequency channel and the back pair, and 7.1 then
 * the side pair.
 */
export type Layout = "stereo" | "quad" | "5.1" | "7.1";
