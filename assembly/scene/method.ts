// How the current picture is to be drawn.

export enum Engine {
  Tiled,
  Scanline,
  Raytrace,
}

/** Where light is evaluated, and then the views that use none. */
export enum Shading {
  Flat,
  Gouraud,
  Phong,
  FastPhong,
  Wireframe,
  Normals,
  Depth,
}

export enum ToneMapping {
  None,
  Neutral,
  Aces,
}

@unmanaged
class Method {
  /** Straight alpha. */
  background: v128;
  engine: Engine;
  shading: Shading;
  bounces: i32;
  toneMapping: ToneMapping;
  exposure: f32;
  tonesUnlit: bool;
  /** Whether the lights are the built-in ones, whose strengths are those of Phong's equation. */
  lightsAreForPhong: bool;
  hasShadows: bool;
  isSrgb: bool;
  overlaysEdges: bool;
  /** The length of the overlay's normals, or zero for none. */
  normalLength: f32;

  @inline get adjustsTone(): bool {
    return this.toneMapping !== ToneMapping.None || this.exposure !== 1;
  }

  @inline get lightsSites(): bool {
    return this.shading === Shading.Flat || this.shading === Shading.Gouraud;
  }

  /** Shadows and reflections have edges inside triangles, which only shading every sample can smooth. */
  @inline get shadesEverySample(): bool {
    return this.hasShadows || this.engine === Engine.Raytrace;
  }
}

export const method = changetype<Method>(memory.data(offsetof<Method>(), 16));

export function setMethod(engine: Engine, shading: Shading, hasShadows: bool, bounces: i32): void {
  method.engine = engine;
  method.shading = shading;
  method.hasShadows = hasShadows;
  method.bounces = bounces;
}

export function setFilm(isSrgb: bool, r: f32, g: f32, b: f32, a: f32): void {
  method.isSrgb = isSrgb;
  method.background = f32x4(r, g, b, a);
}

export function setOverlays(edges: bool, normalLength: f32): void {
  method.overlaysEdges = edges;
  method.normalLength = normalLength;
}

export function setTone(toneMapping: ToneMapping, exposure: f32, tonesUnlit: bool): void {
  method.toneMapping = toneMapping;
  method.exposure = exposure;
  method.tonesUnlit = tonesUnlit;
}

export function setLightsForPhong(areForPhong: bool): void {
  method.lightsAreForPhong = areForPhong;
}
