/**
 * The OpenAL Soft functions that Sonal binds. All are in 1.19. A name ending in `Async` is the same
 * C function, called off the JavaScript thread because it talks to the sound server.
 */
export const SYMBOLS = {
  // ALCdevice *alcOpenDevice(const ALCchar *name)
  alcOpenDevice: { parameters: ["buffer"], result: "pointer" },
  alcOpenDeviceAsync: {
    name: "alcOpenDevice",
    parameters: ["buffer"],
    result: "pointer",
    nonblocking: true,
  },
  // ALCboolean alcCloseDevice(ALCdevice *device)
  alcCloseDevice: { parameters: ["pointer"], result: "u8" },
  // ALCcontext *alcCreateContext(ALCdevice *device, const ALCint *attributes)
  alcCreateContext: { parameters: ["pointer", "buffer"], result: "pointer" },
  alcCreateContextAsync: {
    name: "alcCreateContext",
    parameters: ["pointer", "buffer"],
    result: "pointer",
    nonblocking: true,
  },
  // void alcDestroyContext(ALCcontext *context)
  alcDestroyContext: { parameters: ["pointer"], result: "void" },
  // ALCboolean alcSetThreadContext(ALCcontext *context)
  alcSetThreadContext: { parameters: ["pointer"], result: "u8" },
  // ALCenum alcGetError(ALCdevice *device)
  alcGetError: { parameters: ["pointer"], result: "i32" },
  // ALCdevice *alcCaptureOpenDevice(const ALCchar *name, ALCuint rate, ALCenum format, ALCsizei frames)
  alcCaptureOpenDeviceAsync: {
    name: "alcCaptureOpenDevice",
    parameters: ["buffer", "u32", "i32", "i32"],
    result: "pointer",
    nonblocking: true,
  },
  // ALCboolean alcCaptureCloseDevice(ALCdevice *device)
  alcCaptureCloseDevice: { parameters: ["pointer"], result: "u8" },
  // void alcCaptureStart(ALCdevice *device)
  alcCaptureStart: { parameters: ["pointer"], result: "void" },
  // void alcCaptureSamples(ALCdevice *device, ALCvoid *samples, ALCsizei frames)
  alcCaptureSamples: { parameters: ["pointer", "buffer", "i32"], result: "void" },
  // const ALCchar *alcGetString(ALCdevice *device, ALCenum name)
  alcGetString: { parameters: ["pointer", "i32"], result: "pointer" },
  alcGetStringAsync: {
    name: "alcGetString",
    parameters: ["pointer", "i32"],
    result: "pointer",
    nonblocking: true,
  },
  // void alcGetIntegerv(ALCdevice *device, ALCenum name, ALCsizei count, ALCint *values)
  alcGetIntegerv: { parameters: ["pointer", "i32", "i32", "buffer"], result: "void" },
  // void alcDevicePauseSOFT(ALCdevice *device), and the same to resume
  alcDevicePauseSOFT: { parameters: ["pointer"], result: "void" },
  alcDeviceResumeSOFT: { parameters: ["pointer"], result: "void" },
  // ALCdevice *alcLoopbackOpenDeviceSOFT(const ALCchar *name)
  alcLoopbackOpenDeviceAsync: {
    name: "alcLoopbackOpenDeviceSOFT",
    parameters: ["buffer"],
    result: "pointer",
    nonblocking: true,
  },
  alcLoopbackOpenDeviceSOFT: { parameters: ["buffer"], result: "pointer" },
  // void alcRenderSamplesSOFT(ALCdevice *device, ALCvoid *samples, ALCsizei frames)
  alcRenderSamplesSOFT: { parameters: ["pointer", "buffer", "i32"], result: "void" },

  // ALenum alGetError(void)
  alGetError: { parameters: [], result: "i32" },
  // const ALchar *alGetString(ALenum name)
  alGetString: { parameters: ["i32"], result: "pointer" },
  // const ALchar *alGetStringiSOFT(ALenum name, ALsizei index)
  alGetStringiSOFT: { parameters: ["i32", "i32"], result: "pointer" },
  // ALint alGetInteger(ALenum name)
  alGetInteger: { parameters: ["i32"], result: "i32" },
  // void *alGetProcAddress(const ALchar *name)
  alGetProcAddress: { parameters: ["buffer"], result: "pointer" },
  // void alEnable(ALenum capability)
  alEnable: { parameters: ["i32"], result: "void" },
  // void alDistanceModel(ALenum model)
  alDistanceModel: { parameters: ["i32"], result: "void" },
  // void alDopplerFactor(ALfloat factor), void alSpeedOfSound(ALfloat speed)
  alDopplerFactor: { parameters: ["f32"], result: "void" },
  alSpeedOfSound: { parameters: ["f32"], result: "void" },

  // void alListenerfv(ALenum name, const ALfloat *values), and the same to get
  alListenerfv: { parameters: ["i32", "buffer"], result: "void" },
  alGetListenerfv: { parameters: ["i32", "buffer"], result: "void" },

  // void alGenBuffers(ALsizei count, ALuint *ids), and the same to delete
  alGenBuffers: { parameters: ["i32", "buffer"], result: "void" },
  alDeleteBuffers: { parameters: ["i32", "buffer"], result: "void" },
  // void alBufferData(ALuint id, ALenum format, const ALvoid *data, ALsizei bytes, ALsizei rate)
  alBufferData: { parameters: ["u32", "i32", "buffer", "i32", "i32"], result: "void" },

  // void alGenSources(ALsizei count, ALuint *ids), and the same to delete
  alGenSources: { parameters: ["i32", "buffer"], result: "void" },
  alDeleteSources: { parameters: ["i32", "buffer"], result: "void" },
  // void alSourcef(ALuint id, ALenum name, ALfloat value), and its kin
  alSourcef: { parameters: ["u32", "i32", "f32"], result: "void" },
  alSource3f: { parameters: ["u32", "i32", "f32", "f32", "f32"], result: "void" },
  alSourcei: { parameters: ["u32", "i32", "i32"], result: "void" },
  alSource3i: { parameters: ["u32", "i32", "i32", "i32", "i32"], result: "void" },
  // void alGetSourceiv(ALuint id, ALenum name, ALint *values), and its kin
  alGetSourceiv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  alGetSourcefv: { parameters: ["u32", "i32", "buffer"], result: "void" },
  alGetSourcedvSOFT: { parameters: ["u32", "i32", "buffer"], result: "void" },
  // void alSourcePlay(ALuint id), and its kin
  alSourcePlay: { parameters: ["u32"], result: "void" },
  alSourcePause: { parameters: ["u32"], result: "void" },
  alSourceStop: { parameters: ["u32"], result: "void" },
  alSourceRewind: { parameters: ["u32"], result: "void" },
  // void alSourceQueueBuffers(ALuint id, ALsizei count, const ALuint *buffers), and the reverse
  alSourceQueueBuffers: { parameters: ["u32", "i32", "buffer"], result: "void" },
  alSourceUnqueueBuffers: { parameters: ["u32", "i32", "buffer"], result: "void" },

  // EFX: filters, effects and slots each have the same four calls as sources.
  alGenFilters: { parameters: ["i32", "buffer"], result: "void" },
  alDeleteFilters: { parameters: ["i32", "buffer"], result: "void" },
  alFilteri: { parameters: ["u32", "i32", "i32"], result: "void" },
  alFilterf: { parameters: ["u32", "i32", "f32"], result: "void" },
  alGenEffects: { parameters: ["i32", "buffer"], result: "void" },
  alDeleteEffects: { parameters: ["i32", "buffer"], result: "void" },
  alEffecti: { parameters: ["u32", "i32", "i32"], result: "void" },
  alEffectf: { parameters: ["u32", "i32", "f32"], result: "void" },
  alGenAuxiliaryEffectSlots: { parameters: ["i32", "buffer"], result: "void" },
  alDeleteAuxiliaryEffectSlots: { parameters: ["i32", "buffer"], result: "void" },
  alAuxiliaryEffectSloti: { parameters: ["u32", "i32", "i32"], result: "void" },
  alAuxiliaryEffectSlotf: { parameters: ["u32", "i32", "f32"], result: "void" },
} as const;
