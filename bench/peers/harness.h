// What the harnesses in C share.

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

// The start of what toRaw in scenes/files.ts writes.
typedef struct {
  uint32_t vertices, triangles, texture_side;
} Counts;

static void require(int condition, const char *problem) {
  if (condition) return;
  fprintf(stderr, "%s\n", problem);
  exit(1);
}

static double now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static FILE *open_mesh(const char *path, Counts *count) {
  FILE *file = fopen(path, "rb");
  require(file && fread(count, sizeof *count, 1, file) == 1, "cannot read the mesh file");
  return file;
}

// The caller frees the result.
static void *read_next(FILE *file, size_t bytes) {
  void *data = malloc(bytes);
  require(data && fread(data, bytes, 1, file) == 1, "the mesh file is cut off");
  return data;
}
