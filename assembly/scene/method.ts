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

@unmanaged
export class Method {
  /** Straight alpha. */
  background: v128;
  engine: Engine;
  shading: Shading;
  bounces: i32;
  hasShadows: bool;
  isSrgb: bool;
  overlaysEdges: bool;
  /** The length of the overlay's normals, or zero for none. */
  normalLength: f32;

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
