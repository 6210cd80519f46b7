#include "bench/raster/gl/layer.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/shaders.hpp"

namespace filigree::bench {
namespace {

/// The records in a batch: a multiple of 3, so that no triangle is split, and few enough for 16-bit indices
/// when each record is a quad of four vertices.
constexpr std::size_t batch_records = 16383;
constexpr GLuint corner_attribute = 4;

template <class T>
Handle buffer_of(const std::vector<T>& values) {
    return new_buffer(values.data(), values.size() * sizeof(T));
}

std::vector<std::uint16_t> quad_indices(std::size_t quads) {
    std::vector<std::uint16_t> indices;
    for (std::size_t quad = 0; quad < quads; ++quad) {
        for (const int corner : {0, 1, 2, 2, 1, 3})
            indices.push_back(static_cast<std::uint16_t>(4 * quad + corner));
    }
    return indices;
}

}  // namespace

Layer::Layer(const Records& records, const std::string& macros, const std::vector<Float4>& uniforms,
             const std::optional<Solid>& solid)
    : layout_(records.layout),
      size_(records.fields.size() / layout_.fields),
      macros_(
          fmt::format("{}#define KIND {}\n#define FIELDS {}\n#define NORMAL_FIELD {}\n#define LABEL_FIELD {}\n"
                      "#define SMOOTH {:d}\n",
                      macros, static_cast<int>(layout_.kind), layout_.fields, layout_.normal_field,
                      layout_.label_field, layout_.smooth)),
      uniforms_(buffer_of(uniforms)) {
    for (std::size_t first = 0; first < size_; first += batch_records) {
        const std::size_t count = std::min(batch_records, size_ - first);
        Batch batch{
            new_buffer(&records.fields[first * layout_.fields], count * layout_.fields * sizeof(Float4)),
            new_texture(GL_TEXTURE_BUFFER)};
        glTextureBuffer(batch.texture, GL_RGBA32F, batch.buffer);
        batches_.push_back(std::move(batch));
    }
    if (layout_.kind >= Kind::triangle || size_ == 0) return;
    if (!solid) {
        indices_ = buffer_of(quad_indices(std::min(batch_records, size_)));
        return;
    }
    corners_ = buffer_of(solid->corners);
    indices_ = buffer_of(solid->indices);
    index_count_ = static_cast<int>(solid->indices.size());
}

Handle Layer::vertex_array(Proxy proxy) const {
    Handle array = new_vertex_array();
    const auto feed = [&](GLuint attribute, GLuint binding, GLuint offset) {
        glEnableVertexArrayAttrib(array, attribute);
        glVertexArrayAttribFormat(array, attribute, 4, GL_FLOAT, GL_FALSE, offset);
        glVertexArrayAttribBinding(array, attribute, binding);
    };
    glVertexArrayElementBuffer(array, indices_);
    if (proxy == Proxy::pulled || layout_.kind >= Kind::floor) return array;
    for (int k = 0; k < layout_.fields; ++k) feed(k, 0, k * sizeof(Float4));
    glVertexArrayBindingDivisor(array, 0, proxy == Proxy::tessellated || proxy == Proxy::instanced ? 1 : 0);
    if (proxy == Proxy::tessellated) {
        feed(corner_attribute, 1, 0);
        glVertexArrayVertexBuffer(array, 1, corners_, 0, sizeof(Float4));
    }
    return array;
}

void Layer::draw_batch(const Batch& batch, GLuint vertices, Proxy proxy, int first, int count) const {
    if (proxy == Proxy::pulled) {
        glBindTextureUnit(0, batch.texture);
        glDrawElementsBaseVertex(GL_TRIANGLES, 6 * count, GL_UNSIGNED_SHORT, nullptr, 4 * first);
        return;
    }
    glVertexArrayVertexBuffer(vertices, 0, batch.buffer, 0,
                              static_cast<GLsizei>(layout_.fields * sizeof(Float4)));
    if (proxy == Proxy::tessellated) {
        glDrawElementsInstancedBaseInstance(GL_TRIANGLES, index_count_, GL_UNSIGNED_SHORT, nullptr, count,
                                            first);
    } else if (proxy == Proxy::instanced) {
        glDrawArraysInstancedBaseInstance(GL_TRIANGLE_STRIP, 0, 4, count, first);
    } else {
        glDrawArrays(proxy == Proxy::sprite ? GL_POINTS : GL_TRIANGLES, first, count);
    }
}

bool Layer::draw(Device& device, const Canvas& canvas, std::span<const Run> runs,
                 const std::function<bool()>& late) {
    Proxy proxy = layout_.kind >= Kind::triangle ? Proxy::plain : canvas.form().proxy;
    if (layout_.kind == Kind::segment && proxy == Proxy::sprite) proxy = Proxy::pulled;
    // An impostor's outline is found in its shader, which must therefore run for each sample.
    const bool per_sample = canvas.form().sampling == Sampling::multisampled && proxy >= Proxy::sprite;
    const std::string macros = fmt::format("{}#define FORM {}\n#define PER_SAMPLE {:d}\n", canvas.macros(),
                                           static_cast<int>(proxy), per_sample);
    auto& [program, vertices] = ready_[macros];
    if (program == 0) {
        program = device.program(scene_shader(macros_ + macros));
        vertices = vertex_array(proxy);
    }
    glUseProgram(program);
    glBindVertexArray(vertices);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, uniforms_);
    if (proxy == Proxy::tessellated && layout_.kind != Kind::disc) glEnable(GL_CULL_FACE);
    if (layout_.kind >= Kind::floor) glDrawArrays(GL_TRIANGLES, 0, 3);
    bool in_time = true;
    for (const Run& run : runs) {
        const std::size_t end = run.first + run.count;
        for (std::size_t at = run.first; at < end && in_time; in_time = !late()) {
            const std::size_t first = at % batch_records;
            const std::size_t count = std::min(batch_records - first, end - at);
            draw_batch(batches_[at / batch_records], vertices, proxy, static_cast<int>(first),
                       static_cast<int>(count));
            at += count;
        }
    }
    glDisable(GL_CULL_FACE);
    return in_time;
}

}  // namespace filigree::bench
