/** Where one platform's builds come from. Each archive's SHA-256 follows its name. */
export interface Build {
  /** The classifier of LWJGL's jar of OpenAL Soft. */
  jar: [classifier: string, sha256: string];
  /** The platform tag of python-soundfile's wheel, which holds libsndfile. */
  wheel: [tag: string, sha256: string];
}

export const OPENAL_ARTIFACT = "org.lwjgl:lwjgl-openal:3.4.3";
export const SNDFILE_WHEEL = "soundfile==0.14.0";

export const BUILDS: Record<string, Build> = {
  "linux-x64": {
    jar: ["natives-linux", "433cbf19b16b177dd12897ef24c37117d9ffff48736b6c81616efc72ad4691f9"],
    wheel: [
      "manylinux_2_28_x86_64",
      "1e38bac1853412871318e82a1ba69a8be677619b56025bbfcccdb41b6cafe82d",
    ],
  },
  "linux-arm64": {
    jar: [
      "natives-linux-arm64",
      "4411b0632c545331b24c0d04d21eb86236996d15c902d914f2098095c508390b",
    ],
    wheel: [
      "manylinux_2_28_aarch64",
      "e85724a90bc99a6e8062c0b4ddf725f53b2a3b70afd4da875e9d2cfc4e92f377",
    ],
  },
  "darwin-x64": {
    jar: ["natives-macos", "aba4513a98956e64f472059c9b814150f1ff404ce143dd8f0e0e58fe23c324c3"],
    wheel: [
      "macosx_10_9_x86_64",
      "19be05428da76ed61a4cad29b8e4bcf43a3e5c100089d2ec81dc961eed1b0dd4",
    ],
  },
  "darwin-arm64": {
    jar: [
      "natives-macos-arm64",
      "95cd48b0349f5b51d25304995a4ef5bb63f31972524cc4c05ad2206beec14777",
    ],
    wheel: [
      "macosx_11_0_arm64",
      "d828d35a059626da52f1415b5faee610aeab393319cb3fc4a9aef47b619fc14c",
    ],
  },
  "win32-x64": {
    jar: ["natives-windows", "2d48d9ab49badd70a2af9a5299f7b337f4813def20d4216f456a8b49dbe00824"],
    wheel: ["win_amd64", "299491d3499460fb1b74bb4bd78b57ffc2d243a5fafa7b6ec1b264875c78453e"],
  },
  "win32-arm64": {
    jar: [
      "natives-windows-arm64",
      "726e3d8ab9ec0cfcaaef3aefae64e0f30ddb8f1ad73231418a17f42be52bfb74",
    ],
    wheel: ["win_arm64", "e090704718e124e7c844695236f1fce8d18a5e761eaf7c82dfcd124620805f98"],
  },
};
