#include "bench/raster/gl/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "bench/raster/gl/shaders.hpp"

namespace filigree::bench {
namespace {

/// The side of a depth tile, in samples.
constexpr int depth_tile_side = 8;

Handle attach(GLuint framebuffer, GLenum place, GLenum format, const std::array<int, 2>& size, int samples) {
    Handle texture = new_texture(samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D);
    if (samples > 1) {
        glTextureStorage2DMultisample(texture, samples, format, size[0], size[1], GL_TRUE);
    } else {
        glTextureStorage2D(texture, 1, format, size[0], size[1]);
        // A texture of integers cannot be read at all while it asks for filtering.
        for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
            glTextureParameteri(texture, filter, GL_NEAREST);
    }
    glNamedFramebufferTexture(framebuffer, place, texture, 0);
    return texture;
}

/// Returns the body of the EACH_SAMPLE macro. For a small grid the loop is unrolled here, so that the samples
/// share their loads of uniforms; the shader compiler would not unroll it.
std::string each_sample(const std::array<int, 2>& grid) {
    constexpr int most_unrolled = 16;
    if (grid[0] * grid[1] > most_unrolled)
        return "for (int j = 0; j < grid.y; ++j) for (int i = 0; i < grid.x; ++i) f(i, j)";
    std::string calls;
    for (int i = 0; i < grid[0] * grid[1]; ++i) calls += fmt::format("f({}, {}) ", i % grid[0], i / grid[0]);
    return calls;
}

bool has_multisampling(GLenum format, int samples) {
    std::array<GLint, 16> counts{};
    glGetInternalformativ(GL_TEXTURE_2D_MULTISAMPLE, format, GL_SAMPLES, counts.size(), counts.data());
    return samples > 1 && std::ranges::find(counts, samples) != counts.end();
}

}  // namespace

std::array<int, 2> sample_grid(int samples) {
    int rows = 1;
    for (int n = 2; n * n <= samples; ++n) rows = samples % n == 0 ? n : rows;
    return {samples / rows, rows};
}

bool Canvas::offers(const std::array<int, 2>& size, int samples, Sampling sampling) {
    const std::array<int, 2> grid = sample_grid(sampling == Sampling::supersampled ? samples : 1);
    const int longest = gl_number(GL_MAX_TEXTURE_SIZE);
    if (size[0] > longest / grid[0] || size[1] > longest / grid[1]) return false;
    return sampling != Sampling::multisampled ||
           (has_multisampling(GL_RGBA16F, samples) && has_multisampling(GL_DEPTH_COMPONENT32F, samples));
}

Canvas::Canvas(Device& device, const std::array<int, 2>& size, int samples, const RasterForm& form)
    : size_(size), form_(form), target_(new_framebuffer()), no_vertices_(new_vertex_array()) {
    const bool probed = form.sampling == Sampling::probed;
    const std::array<int, 2> grid = sample_grid(form.sampling == Sampling::supersampled ? samples : 1);
    drawn_size_ = {size[0] * grid[0], size[1] * grid[1]};
    macros_ = fmt::format(
        "#define DEFERRED {:d}\n#define PROBED {:d}\nconst vec2 pixels = vec2({}, {});\n"
        "const ivec2 grid = ivec2({}, {});\n#define EACH_SAMPLE(f) {}\n",
        form.deferred, probed, drawn_size_[0], drawn_size_[1], grid[0], grid[1], each_sample(grid));
    const int layers = form.sampling == Sampling::multisampled ? samples : 1;
    const GLenum radiance = probed ? GL_RGBA32F : GL_RGBA16F;
    color_ = attach(target_, GL_COLOR_ATTACHMENT0, form.deferred ? GL_RG32UI : radiance, drawn_size_, layers);
    depth_ = attach(target_, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, drawn_size_, layers);
    if (form.deferred || (samples > 1 && !probed)) {
        resolved_ = new_framebuffer();
        picture_ = attach(resolved_, GL_COLOR_ATTACHMENT0, radiance, size, 1);
    }
    if (!form.deferred && drawn_size_ != size) average_ = device.program(average_shader(grid));
    if (probed) {
        const GLuint lit = form.deferred ? resolved_ : target_;
        hit_ = attach(lit, GL_COLOR_ATTACHMENT1, GL_RGBA32F, size, 1);
        constexpr std::array<GLenum, 2> both{GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
        glNamedFramebufferDrawBuffers(lit, both.size(), both.data());
    }
    if (form.culled) {
        tile_count_ = {(drawn_size_[0] - 1) / depth_tile_side + 1, (drawn_size_[1] - 1) / depth_tile_side + 1};
        tiled_ = new_framebuffer();
        tiles_ = attach(tiled_, GL_COLOR_ATTACHMENT0, GL_R32F, tile_count_, 1);
        farthest_ = device.program(farthest_shader(depth_tile_side, drawn_size_));
    }
    check_gl("making a framebuffer");
    if (glCheckNamedFramebufferStatus(target_, GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw std::runtime_error("OpenGL cannot make a framebuffer; lower --size or --samples");
}

void Canvas::begin(const std::array<float, 4>& color) const {
    // Depth is reversed, so that floating point keeps its precision out to the horizon.
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_GEQUAL);
    glBindFramebuffer(GL_FRAMEBUFFER, target_);
    glViewport(0, 0, drawn_size_[0], drawn_size_[1]);
    constexpr std::array<float, 4> nothing{};
    constexpr std::array<GLuint, 4> no_surface{};
    if (form_.deferred) {
        glClearBufferuiv(GL_COLOR, 0, no_surface.data());
    } else {
        glClearBufferfv(GL_COLOR, 0, color.data());
        if (hit_ != 0) glClearBufferfv(GL_COLOR, 1, nothing.data());
    }
    glClearBufferfv(GL_DEPTH, 0, nothing.data());
}

/// Runs `program` as a full-screen pass over `framebuffer`, with the canvas's colour and depth samples bound as
/// textures.
void Canvas::cover(GLuint framebuffer, const std::array<int, 2>& size, GLuint program) const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, size[0], size[1]);
    glUseProgram(program);
    glBindTextureUnit(4, color_);
    glBindTextureUnit(5, depth_);
    glBindVertexArray(no_vertices_);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glBindTextures(4, 2, nullptr);
}

DepthTiles Canvas::depth_tiles() const {
    DepthTiles tiles{tile_count_,
                     {1.0 * drawn_size_[0] / depth_tile_side, 1.0 * drawn_size_[1] / depth_tile_side},
                     std::vector<float>(static_cast<std::size_t>(tile_count_[0]) * tile_count_[1])};
    cover(tiled_, tile_count_, farthest_);
    glGetTextureImage(tiles_, 0, GL_RED, GL_FLOAT, static_cast<GLsizei>(tiles.farthest.size() * sizeof(float)),
                      tiles.farthest.data());
    glBindFramebuffer(GL_FRAMEBUFFER, target_);
    glViewport(0, 0, drawn_size_[0], drawn_size_[1]);
    return tiles;
}

void Canvas::finish(GLuint lighting) const {
    if (form_.sampling == Sampling::multisampled) {
        glBlitNamedFramebuffer(target_, resolved_, 0, 0, size_[0], size_[1], 0, 0, size_[0], size_[1],
                               GL_COLOR_BUFFER_BIT, GL_NEAREST);
    } else if (resolved_ != 0) {
        cover(resolved_, size_, form_.deferred ? lighting : average_);
    }
    glFinish();
    check_gl("drawing");
}

std::vector<std::array<float, 4>> Canvas::read(GLuint texture) const {
    const std::ptrdiff_t width = size_[0];
    std::vector<std::array<float, 4>> pixels(width * size_[1]);
    for (int y = 0; y < size_[1]; ++y) {
        glGetTextureSubImage(texture, 0, 0, size_[1] - 1 - y, 0, size_[0], 1, 1, GL_RGBA, GL_FLOAT,
                             static_cast<GLsizei>(width * sizeof pixels[0]), &pixels[y * width]);
    }
    check_gl("reading a picture");
    return pixels;
}

}  // namespace filigree::bench
