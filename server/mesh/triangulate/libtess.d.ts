/** The part of libtess that is used. It ships no types. */
declare module "libtess" {
  class GluTesselator {
    gluTessNormal(x: number, y: number, z: number): void;
    gluTessCallback(which: number, callback: (...values: never[]) => unknown): void;
    gluTessBeginPolygon(): void;
    gluTessBeginContour(): void;
    gluTessVertex(coordinates: number[], data: unknown): void;
    gluTessEndContour(): void;
    gluTessEndPolygon(): void;
  }
  const libtess: {
    GluTesselator: typeof GluTesselator;
    gluEnum: Record<"GLU_TESS_VERTEX" | "GLU_TESS_COMBINE", number>;
  };
  export default libtess;
}
