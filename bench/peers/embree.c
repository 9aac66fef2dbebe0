// Times Embree on one thread, with the camera and light of scenes/plain.ts. A frame is
// a BVH build, one camera ray a pixel, and one shadow ray a hit. Nothing is shaded.
//
// Usage: embree MESH.raw SIZE
// Prints the milliseconds of the second frame, and how many camera rays hit.

#include <embree3/rtcore.h>
#include <math.h>

#include "harness.h"

static const float EYE_Z = 3, FOV_DEGREES = 40, SHADOW_GAP = 1e-3f;

static RTCGeometry load_mesh(RTCDevice device, const char *path) {
  Counts count;
  FILE *file = open_mesh(path, &count);
  const size_t row = sizeof(float[3]);
  RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  // The normals come along, and are the padding that Embree wants after the last position.
  void *vertices = read_next(file, 2 * row * count.vertices);
  void *indices = read_next(file, row * count.triangles);
  rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, vertices, 0, row, count.vertices);
  rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, indices, 0, row, count.triangles);
  rtcCommitGeometry(mesh);
  fclose(file);
  return mesh;
}

static long trace(RTCScene scene, int size) {
  const float half_height = tanf(FOV_DEGREES * M_PI / 360);
  struct RTCIntersectContext context;
  rtcInitIntersectContext(&context);
  long hits = 0;
  for (int y = 0; y < size; y++) {
    for (int x = 0; x < size; x++) {
      const float dx = ((x + .5f) * 2 / size - 1) * half_height, dy = (1 - (y + .5f) * 2 / size) * half_height;
      struct RTCRayHit eye = {
          .ray = {.org_z = EYE_Z, .dir_x = dx, .dir_y = dy, .dir_z = -1, .tfar = INFINITY, .mask = -1},
          .hit.geomID = RTC_INVALID_GEOMETRY_ID};
      rtcIntersect1(scene, &context, &eye);
      if (eye.hit.geomID == RTC_INVALID_GEOMETRY_ID) continue;
      const float t = eye.ray.tfar;
      struct RTCRay shadow = {.org_x = dx * t, .org_y = dy * t, .org_z = EYE_Z - t, .tnear = SHADOW_GAP,
                              .dir_x = 1, .dir_y = 1, .dir_z = 1, .tfar = INFINITY, .mask = -1};
      rtcOccluded1(scene, &context, &shadow);
      hits++;
    }
  }
  return hits;
}

static long draw_frame(RTCDevice device, RTCGeometry mesh, int size) {
  RTCScene scene = rtcNewScene(device);
  rtcAttachGeometry(scene, mesh);
  rtcCommitScene(scene);
  const long hits = trace(scene, size);
  rtcReleaseScene(scene);
  return hits;
}

int main(int argc, char **argv) {
  require(argc == 3, "expected MESH.raw SIZE");
  const int size = atoi(argv[2]);
  RTCDevice device = rtcNewDevice("threads=1");
  RTCGeometry mesh = load_mesh(device, argv[1]);
  draw_frame(device, mesh, size);
  const double start = now_ms();
  const long hits = draw_frame(device, mesh, size);
  printf("%.3f %ld\n", now_ms() - start, hits);
  require(rtcGetDeviceError(device) == RTC_ERROR_NONE, "Embree reported an error");
  return 0;
}
