// How the current picture is to be drawn.

export enum Engine {
  Tiled,
  Scanline,
  Raytrace,
  Pathtrace,
}

/** The first four say where lighting is evaluated. The others are unlit views. */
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
class RenderOptions {
  /** Straight alpha. */
  background: v128;
  engine: Engine;
  shading: Shading;
  bounces: i32;
  toneMapping: ToneMapping;
  exposure: f32;
  toneMapsUnlit: bool;
  /** Whether the lights are the built-in ones, whose strengths are those of Phong's equation. */
  lightsAreForPhong: bool;
  hasShadows: bool;
  isSrgb: bool;
  overlaysEdges: bool;
  /** The length of the overlay's normals, or zero for none. */
  normalLength: f32;
  /** Shading normals that differ by more than this angle make a crease in the outline. */
  cosOutlineAngle: f32;

  @inline get adjustsTone(): bool {
    return this.toneMapping !== ToneMapping.None || this.exposure !== 1;
  }

  @inline get lightsPerFaceOrVertex(): bool {
    return this.shading === Shading.Flat || this.shading === Shading.Gouraud;
  }

  /** Shadows and reflections have edges inside triangles, which only shading every sample can smooth. */
  @inline get shadesEverySample(): bool {
    return this.hasShadows || this.engine === Engine.Raytrace;
  }
}

export const renderOptions = changetype<RenderOptions>(memory.data(offsetof<RenderOptions>(), 16));

export function setRenderOptions(engine: Engine, shading: Shading, hasShadows: bool, bounces: i32): void {
  renderOptions.engine = engine;
  renderOptions.shading = shading;
  renderOptions.hasShadows = hasShadows;
  renderOptions.bounces = bounces;
}

export function setFilm(isSrgb: bool, r: f32, g: f32, b: f32, a: f32): void {
  renderOptions.isSrgb = isSrgb;
  renderOptions.background = f32x4(r, g, b, a);
}

export function setOverlays(edges: bool, normalLength: f32, cosOutlineAngle: f32): void {
  renderOptions.cosOutlineAngle = cosOutlineAngle;
  renderOptions.overlaysEdges = edges;
  renderOptions.normalLength = normalLength;
}

export function setTone(toneMapping: ToneMapping, exposure: f32, toneMapsUnlit: bool): void {
  renderOptions.toneMapping = toneMapping;
  renderOptions.exposure = exposure;
  renderOptions.toneMapsUnlit = toneMapsUnlit;
}

export function setLightsForPhong(areForPhong: bool): void {
  renderOptions.lightsAreForPhong = areForPhong;
}
