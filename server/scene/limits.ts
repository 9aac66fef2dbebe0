const MIB = 1024 * 1024;

/** The limits that an operator can set. */
export interface Limits {
  /** Every placed instance counts. */
  maxTriangles: number;
  maxPixels: number;
  maxUploadBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxTriangles: 20_000_000,
  maxPixels: 8192 * 8192,
  maxUploadBytes: 512 * MIB,
};

export const MAX_SCENE_JSON_BYTES = 64 * MIB;
export const MAX_JSON_DEPTH = 64;
/** Objects, arrays and keys together. Each costs about a hundred bytes of memory for as few as two of text. */
export const MAX_JSON_NODES = 3_000_000;

export const MAX_SIDE = 16384;
/** WebP stores a side in 14 bits. */
export const MAX_WEBP_SIDE = 16383;
export const MAX_FRAMES = 1000;
/** With two frames, each delay still fits the 16 bits that the encoder takes. */
export const MAX_TURNTABLE_SECONDS = 120;

export const MAX_LIGHTS = 64;
export const MAX_AREA_SAMPLES = 256;
/** Lights, with each sample of an area light counted as one. */
export const MAX_LIGHT_SAMPLES = 1024;
export const MAX_BOUNCES = 32;
export const MAX_OBJECTS = 100_000;
export const MAX_SEGMENTS = 4096;
export const MAX_FACE_CORNERS = 250_000;
/** A mesh's faces may cross themselves once for each corner, and this many times more. */
export const MAX_EXTRA_CROSSINGS = 100_000;
/** For a face that crosses or touches itself: its corners, times how often it does so or turns back. */
export const MAX_TANGLE = 100_000_000;
export const MAX_FILES = 1000;
/** Of a path or URL that is loaded. */
export const MAX_ADDRESS_LENGTH = 8192;

/** Keeps a product of a light's colour, its intensity and a surface's colour finite in single precision. */
export const MAX_BRIGHTNESS = 1e12;

export const MAX_REPORTED_ERRORS = 20;
export const MAX_WARNINGS = 50;
/** Escaped, one warning of this length still fits the header. */
export const MAX_WARNING_LENGTH = 300;
/** Proxies often allow 4 KiB for all of an answer's headers. */
export const MAX_WARNINGS_HEADER_BYTES = 2048;
