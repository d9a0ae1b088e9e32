/** One recording of a pack. The audio is downloaded, and is not part of Sonal. */
export interface PackFile {
  file: string;
  author: string;
  licence: string;
  /** The recording's loudness before any gain, by EBU R 128. */
  lufs: number;
  bytes: number;
  sha256: string;
}

export interface Manifest {
  name: string;
  /** The URL of the pack's folder, pinned to one commit. */
  url: string;
  /** A page that links to each original and its licence. */
  creditsUrl: string;
  files: PackFile[];
}

const BLANKET_COMMIT = "8b1c27aedde1d6ad8053ce5ad351a2924bcdb766";

export const MANIFESTS: Record<string, Manifest> = {
  blanket: {
    name: "Blanket",
    url:
      `https://raw.githubusercontent.com/rafaelmardojai/blanket/${BLANKET_COMMIT}/data/resources/sounds/`,
    creditsUrl:
      `https://github.com/rafaelmardojai/blanket/blob/${BLANKET_COMMIT}/SOUNDS_LICENSING.md`,
    files: [
      {
        file: "birds.ogg",
        author: "kvgarlic, edited by Porrumentzio",
        licence: "CC0",
        lufs: -28.0,
        bytes: 3063230,
        sha256: "e59b19c2a377d5835d07e7ec8f8c876b9f40ae7f703738b55d616ef96a1638b2",
      },
      {
        file: "boat.ogg",
        author: "Falcet, edited by Porrumentzio",
        licence: "CC0",
        lufs: -30.6,
        bytes: 635043,
        sha256: "e6f3565750e2d3dd0dcb5bd3f826c10e302df4d1d044dd177af0707abe027dea",
      },
      {
        file: "city.ogg",
        author: "gezortenplotz, edited by Porrumentzio",
        licence: "CC BY",
        lufs: -27.7,
        bytes: 359659,
        sha256: "3e9a574a0d93f75872e0f37304c622e6cb76b28714deb1a50af666293105ae75",
      },
      {
        file: "coffee-shop.ogg",
        author: "stephan",
        licence: "public domain",
        lufs: -22.7,
        bytes: 265612,
        sha256: "397b5d95f06df69ba2989147cf9c37a417b2dc5950c1a16fbe6be6fa372d25ef",
      },
      {
        file: "fireplace.ogg",
        author: "ezwa",
        licence: "public domain",
        lufs: -38.8,
        bytes: 325065,
        sha256: "a6395379a32c2dc30dd870c4571ded4a5311435aacfe354b3a82a9b3ab98620b",
      },
      {
        file: "rain.ogg",
        author: "alex36917, edited by Porrumentzio",
        licence: "CC BY",
        lufs: -27.1,
        bytes: 3133874,
        sha256: "b84c1daf259a24283be40b7663656d17676df4eb60c1e0332820570db891848a",
      },
      {
        file: "storm.ogg",
        author: "Digifish music, edited by Porrumentzio",
        licence: "CC BY",
        lufs: -24.9,
        bytes: 486147,
        sha256: "7e2a9bee62273b1deb169b6f7a308b70ead6ae450d3f6c75b854a44e4bef7b5a",
      },
      {
        file: "summer-night.ogg",
        author: "Lisa Redfern",
        licence: "public domain",
        lufs: -26.7,
        bytes: 612962,
        sha256: "2eb2efb8f5c6733e74dc8546f2ecfac40407e8242a9eed96a72e0fc68790ac6f",
      },
      {
        file: "train.ogg",
        author: "SDLx",
        licence: "CC BY 3.0",
        lufs: -35.0,
        bytes: 126212,
        sha256: "b749ecf8f04842075c061e2f5572c85b2827d9ecc0670476f3339a9288bb4d71",
      },
      {
        file: "waves.ogg",
        author: "Luftrum, edited by Porrumentzio",
        licence: "CC BY",
        lufs: -25.8,
        bytes: 2765739,
        sha256: "20e1aec7c7542f71645275871650881ea33bc92bd9816b243ea920bb1daa51a0",
      },
      {
        file: "wind.ogg",
        author: "felix.blume, edited by Porrumentzio",
        licence: "CC0",
        lufs: -27.6,
        bytes: 289537,
        sha256: "cfdc81be69cd5f434ebfeb708bdf094725f3052d76691f550ff0e10eee3e32d2",
      },
    ],
  },
};
