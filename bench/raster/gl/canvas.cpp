#include "bench/raster/gl/canvas.hpp"

#include <algorithm>
#include <stdexcept>

#include "bench/raster/gl/shaders.hpp"

namespace filigree::bench {
namespace {

Handle attach(GLuint framebuffer, GLenum place, GLenum format, const std::array<int, 2>& size, int samples) {
    Handle texture = new_texture(samples > 1 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D);
    if (samples > 1) {
        glTextureStorage2DMultisample(texture, samples, format, size[0], size[1], GL_TRUE);
    } else {
        glTextureStorage2D(texture, 1, format, size[0], size[1]);
    }
    glNamedFramebufferTexture(framebuffer, place, texture, 0);
    return texture;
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

Canvas::Canvas(Device& device, const std::array<int, 2>& size, int samples, Sampling sampling)
    : size_(size), drawn_size_(size), sampling_(sampling), target_(new_framebuffer()) {
    const bool probed = sampling == Sampling::probed;
    if (sampling == Sampling::supersampled && samples > 1) {
        const std::array<int, 2> grid = sample_grid(samples);
        drawn_size_ = {size[0] * grid[0], size[1] * grid[1]};
        average_ = device.program(average_shader(grid));
        no_vertices_ = new_vertex_array();
    }
    const int layers = multisampled() ? samples : 1;
    color_ = attach(target_, GL_COLOR_ATTACHMENT0, probed ? GL_RGBA32F : GL_RGBA16F, drawn_size_, layers);
    depth_ = attach(target_, GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, drawn_size_, layers);
    if (probed) {
        hit_ = attach(target_, GL_COLOR_ATTACHMENT1, GL_RGBA32F, size, 1);
        constexpr std::array<GLenum, 2> both{GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
        glNamedFramebufferDrawBuffers(target_, both.size(), both.data());
    } else if (samples > 1) {
        resolved_ = new_framebuffer();
        picture_ = attach(resolved_, GL_COLOR_ATTACHMENT0, GL_RGBA16F, size, 1);
    }
    const auto width = static_cast<float>(drawn_size_[0]);
    const auto height = static_cast<float>(drawn_size_[1]);
    const std::array<float, 4> pixels{width, height, 2 / width, 2 / height};
    uniforms_ = new_buffer(pixels.data(), sizeof pixels);
    check_gl("making a framebuffer");
    if (glCheckNamedFramebufferStatus(target_, GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw std::runtime_error("OpenGL cannot make a framebuffer; lower --size or --samples");
}

void Canvas::begin(const std::array<float, 4>& color) const {
    glBindFramebuffer(GL_FRAMEBUFFER, target_);
    glViewport(0, 0, drawn_size_[0], drawn_size_[1]);
    glBindBufferBase(GL_UNIFORM_BUFFER, 1, uniforms_);
    // Depth is reversed, so that floating point keeps its precision out to the horizon.
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_GEQUAL);
    glClearDepth(0);
    glClearColor(color[0], color[1], color[2], color[3]);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    constexpr std::array<float, 4> nothing{};
    if (hit_ != 0) glClearBufferfv(GL_COLOR, 1, nothing.data());
}

void Canvas::finish() const {
    if (multisampled()) {
        glBlitNamedFramebuffer(target_, resolved_, 0, 0, size_[0], size_[1], 0, 0, size_[0], size_[1],
                               GL_COLOR_BUFFER_BIT, GL_NEAREST);
    } else if (average_ != 0) {
        glBindFramebuffer(GL_FRAMEBUFFER, resolved_);
        glViewport(0, 0, size_[0], size_[1]);
        glUseProgram(average_);
        glBindTextureUnit(0, color_);
        glBindVertexArray(no_vertices_);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glBindTextureUnit(0, 0);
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
