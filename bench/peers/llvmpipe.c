// Times Mesa llvmpipe on the scene of scenes/plain.ts. The mesh stays resident;
// a frame is clear, draw, resolve and read back.
//
// Usage: llvmpipe MESH.raw SIZE SAMPLES FRAMES OUT.rgba
// Prints each frame's milliseconds on a line, and writes the last as premultiplied RGBA.

#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <GL/glext.h>
#include <string.h>

#include "harness.h"

enum { WARM_UP_FRAMES = 2 };

// Draws upside down, so that rows and sample positions run from the top. Depth spans 1 to 5.
static const char *VERTEX_SHADER =
    "layout(location = 0) in vec3 position;"
    "layout(location = 1) in vec3 normal;"
    "layout(location = 2) in vec2 uv;"
    "out vec3 P, N;"
    "out vec2 UV;"
    "const float FOCAL = 1. / tan(radians(40.) / 2.);"
    "void main() {"
    "  P = position - vec3(0, 0, 3);"
    "  N = normal;"
    "  UV = uv;"
    "  gl_Position = vec4(P.xy * vec2(FOCAL, -FOCAL), -1.5 * P.z - 2.5, -P.z);"
    "}";

static const char *FRAGMENT_SHADER =
    "in vec3 P, N;"
    "in vec2 UV;"
    "uniform sampler2D image;"
    "out vec4 color;"
    "void main() {"
    "  vec3 n = normalize(N), l = normalize(vec3(1, 1, 1));"
    "  float diffuse = max(dot(n, l), 0.);"
    "  float highlight = diffuse > 0. ? pow(max(dot(reflect(-l, n), normalize(-P)), 0.), 32.) : 0.;"
    "  color = vec4(vec3(.8, .3, .2) * TEXEL * (.1 + diffuse) + .5 * highlight, 1);"
    "}";

static const char *UNTEXTURED = "#version 330\n#define TEXEL 1.\n";
static const char *TEXTURED = "#version 330\n#define TEXEL texture(image, UV).rgb\n";

static void open_context(void) {
  static uint32_t window[16 * 16];  // OSMesa wants one, though all drawing goes to framebuffer objects.
  const int wanted[] = {OSMESA_FORMAT, OSMESA_RGBA, OSMESA_PROFILE, OSMESA_CORE_PROFILE,
                        OSMESA_CONTEXT_MAJOR_VERSION, 3, OSMESA_CONTEXT_MINOR_VERSION, 3, 0};
  OSMesaContext context = OSMesaCreateContextAttribs(wanted, NULL);
  require(context && OSMesaMakeCurrent(context, window, GL_UNSIGNED_BYTE, 16, 16), "no OpenGL 3.3 context");
  require(strstr((const char *)glGetString(GL_RENDERER), "llvmpipe") != NULL, "OSMesa uses another driver");
}

static void attach_shader(GLuint program, GLenum kind, const char *preamble, const char *source) {
  GLuint shader = glCreateShader(kind);
  glShaderSource(shader, 2, (const char *[]){preamble, source}, NULL);
  glCompileShader(shader);
  glAttachShader(program, shader);
}

static void use_shaders(const char *preamble) {
  GLuint program = glCreateProgram();
  attach_shader(program, GL_VERTEX_SHADER, preamble, VERTEX_SHADER);
  attach_shader(program, GL_FRAGMENT_SHADER, preamble, FRAGMENT_SHADER);
  glLinkProgram(program);
  GLint linked;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  require(linked, "the shaders did not link");
  glUseProgram(program);
}

static void upload(FILE *file, GLenum kind, size_t bytes) {
  void *data = read_next(file, bytes);
  GLuint buffer;
  glGenBuffers(1, &buffer);
  glBindBuffer(kind, buffer);
  glBufferData(kind, bytes, data, GL_STATIC_DRAW);
  free(data);
}

static void upload_attribute(FILE *file, GLuint location, int floats, size_t vertices) {
  upload(file, GL_ARRAY_BUFFER, sizeof(float) * floats * vertices);
  glVertexAttribPointer(location, floats, GL_FLOAT, GL_FALSE, 0, NULL);
  glEnableVertexAttribArray(location);
}

static void upload_texture(FILE *file, size_t side) {
  void *texels = read_next(file, 4 * side * side);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  free(texels);
}

static Counts load_mesh(const char *path) {
  Counts count;
  FILE *file = open_mesh(path, &count);
  GLuint array;
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  upload_attribute(file, 0, 3, count.vertices);
  upload_attribute(file, 1, 3, count.vertices);
  upload(file, GL_ELEMENT_ARRAY_BUFFER, sizeof(uint32_t[3]) * count.triangles);
  if (count.texture_side) {
    upload_attribute(file, 2, 2, count.vertices);
    upload_texture(file, count.texture_side);
  }
  fclose(file);
  return count;
}

static void attach_buffer(GLenum slot, GLenum format, int size, int samples) {
  GLuint buffer;
  glGenRenderbuffers(1, &buffer);
  glBindRenderbuffer(GL_RENDERBUFFER, buffer);
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, format, size, size);
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, slot, GL_RENDERBUFFER, buffer);
}

static GLuint create_target(int size, int samples) {
  GLuint target;
  glGenFramebuffers(1, &target);
  glBindFramebuffer(GL_FRAMEBUFFER, target);
  attach_buffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, size, samples);
  attach_buffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, size, samples);
  return target;
}

static void draw_frame(GLuint drawn, GLuint resolved, GLsizei indices, int size, void *pixels) {
  glBindFramebuffer(GL_FRAMEBUFFER, drawn);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glDrawElements(GL_TRIANGLES, indices, GL_UNSIGNED_INT, NULL);
  if (resolved != drawn) {
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, size, size, 0, 0, size, size, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
  }
  glReadPixels(0, 0, size, size, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

int main(int argc, char **argv) {
  require(argc == 6, "expected MESH.raw SIZE SAMPLES FRAMES OUT.rgba");
  const int size = atoi(argv[2]), samples = atoi(argv[3]), frames = atoi(argv[4]);
  const size_t picture_bytes = 4ul * size * size;
  void *pixels = malloc(picture_bytes);
  require(pixels != NULL, "out of memory");

  open_context();
  const Counts count = load_mesh(argv[1]);
  use_shaders(count.texture_side ? TEXTURED : UNTEXTURED);
  const GLuint drawn = create_target(size, samples);
  const GLuint resolved = samples > 1 ? create_target(size, 1) : drawn;
  glViewport(0, 0, size, size);
  glEnable(GL_DEPTH_TEST);
  glEnable(GL_CULL_FACE);
  glFrontFace(GL_CW);  // Upside down, front faces wind the other way.

  for (int frame = -WARM_UP_FRAMES; frame < frames; frame++) {
    const double start = now_ms();
    draw_frame(drawn, resolved, 3 * count.triangles, size, pixels);
    if (frame >= 0) printf("%.3f\n", now_ms() - start);
  }
  require(glGetError() == GL_NO_ERROR, "OpenGL reported an error");

  FILE *out = fopen(argv[5], "wb");
  require(out && fwrite(pixels, picture_bytes, 1, out) == 1 && fclose(out) == 0, "cannot write the picture");
  return 0;
}
