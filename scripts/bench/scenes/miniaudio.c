// Renders the same scenes as sonal.ts, with miniaudio and its default interpolation.
#define MINIAUDIO_IMPLEMENTATION
#define MA_NO_DEVICE_IO
#include "miniaudio.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { RATE = 48000, BLOCK = 800, BLOCKS = 1200, SHOTS_PER_BLOCK = 4, MAX_VOICES = 256 };

static ma_engine engine;
static ma_sound voices[MAX_VOICES], held[MAX_VOICES];
static float output[BLOCKS][BLOCK][2];

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

static void check(ma_result result) {
  if (result == MA_SUCCESS) return;
  fprintf(stderr, "%s\n", ma_result_description(result));
  exit(1);
}

static float angle_of(int voice) { return 2 * M_PI * voice / MAX_VOICES; }
static float rate_of(int voice) { return 0.8 + 0.45 * (voice * 97 % MAX_VOICES) / MAX_VOICES; }

int main(int argc, char **argv) {
  const char *scene = argv[1], *out = argv[3];
  int count = atoi(argv[2]), files = argc - 4;
  int moving = !strcmp(scene, "moving"), shots = !strcmp(scene, "shots");
  int pitched = shots || !strcmp(scene, "pitched");

  double began = seconds();
  ma_engine_config config = ma_engine_config_init();
  config.noDevice = MA_TRUE;
  config.channels = 2;
  config.sampleRate = RATE;
  check(ma_engine_init(&config, &engine));
  // The held sounds are never played. They keep each file decoded for the voices that copy them.
  for (int i = 0; i < files; i++) {
    check(ma_sound_init_from_file(&engine, argv[4 + i], MA_SOUND_FLAG_DECODE, NULL, NULL, &held[i]));
  }

  for (int block = 0, started = 0; block < BLOCKS; block++) {
    for (int due = shots ? SHOTS_PER_BLOCK * (block + 1) : count; started < due; started++) {
      ma_sound *voice = &voices[started % MAX_VOICES];
      if (started >= MAX_VOICES) ma_sound_uninit(voice);
      int flags = (moving ? 0 : MA_SOUND_FLAG_NO_SPATIALIZATION) | (pitched || moving ? 0 : MA_SOUND_FLAG_NO_PITCH);
      check(ma_sound_init_copy(&engine, &held[started % files], flags, NULL, voice));
      ma_sound_set_volume(voice, 1.0 / count);
      ma_sound_set_looping(voice, !shots);
      if (!moving) ma_sound_set_pan(voice, sinf(angle_of(started)));
      if (pitched) ma_sound_set_pitch(voice, rate_of(started));
      check(ma_sound_start(voice));
    }
    for (int i = 0; moving && i < count; i++) {
      float angle = angle_of(i) + block / 60.0;
      ma_sound_set_position(&voices[i], sinf(angle), 0, cosf(angle));
    }
    ma_engine_read_pcm_frames(&engine, output[block], BLOCK, NULL);
  }
  printf("%f\n", seconds() - began);

  FILE *file = fopen(out, "wb");
  return !file || fwrite(output, sizeof output, 1, file) != 1 || fclose(file);
}
