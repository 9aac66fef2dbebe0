/** What shading does about detail that is smaller than a pixel, beyond reading mipmaps. */
@unmanaged
class Filtering {
  /** The most probes that one sample of a texture may take. 1 is plain trilinear filtering. */
  maxAnisotropy: f32;
  /** Whether a `pbr` surface is made rougher where its normal varies within a pixel. */
  antialiasesSpecular: bool;
  /** Whether neighbouring triangles of a smooth surface may share a fragment. */
  mergesFragments: bool;
}

export const filtering = changetype<Filtering>(memory.data(offsetof<Filtering>(), 4));
