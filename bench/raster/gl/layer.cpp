#include "bench/raster/gl/layer.hpp"

#include <fmt/format.h>

#include "bench/raster/gl/shaders.hpp"
#include "bench/raster/gl/solids.hpp"

namespace filigree::bench {
namespace {

/// Whole triangles, and few enough that the corners of as many quads have 16-bit indices.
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
             std::optional<int> sides, Handle paint)
    : layout_(records.layout),
      macros_(
          fmt::format("{}#define KIND {}\n#define FIELDS {}\n#define NORMAL_FIELD {}\n#define TINT_FIELD {}\n"
                      "#define SMOOTH {:d}\n",
                      macros, static_cast<int>(layout_.kind), layout_.fields, layout_.normal_field,
                      layout_.tint_field, layout_.smooth)),
      uniforms_(buffer_of(uniforms)),
      paint_(std::move(paint)) {
    const std::size_t total = records.fields.size() / layout_.fields;
    for (std::size_t first = 0; first < total; first += batch_records) {
        const std::size_t count = std::min(batch_records, total - first);
        Batch batch{
            new_buffer(&records.fields[first * layout_.fields], count * layout_.fields * sizeof(Float4)),
            new_texture(GL_TEXTURE_BUFFER), static_cast<int>(count)};
        glTextureBuffer(batch.texture, GL_RGBA32F, batch.buffer);
        batches_.push_back(std::move(batch));
    }
    if (layout_.kind >= Kind::triangle || total == 0) return;
    if (!sides) {
        indices_ = buffer_of(quad_indices(std::min(batch_records, total)));
        return;
    }
    const Solid solid = layout_.kind == Kind::sphere ? unit_sphere(*sides)
                        : layout_.kind == Kind::disc ? unit_disc(*sides)
                                                     : unit_cylinder(*sides);
    corners_ = buffer_of(solid.corners);
    indices_ = buffer_of(solid.indices);
    index_count_ = static_cast<int>(solid.indices.size());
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

void Layer::draw_batch(const Batch& batch, GLuint vertices, Proxy proxy, int count) const {
    if (proxy == Proxy::pulled) {
        glBindTextureUnit(0, batch.texture);
        glDrawElements(GL_TRIANGLES, 6 * count, GL_UNSIGNED_SHORT, nullptr);
        return;
    }
    glVertexArrayVertexBuffer(vertices, 0, batch.buffer, 0,
                              static_cast<GLsizei>(layout_.fields * sizeof(Float4)));
    if (proxy == Proxy::tessellated) {
        glDrawElementsInstanced(GL_TRIANGLES, index_count_, GL_UNSIGNED_SHORT, nullptr, count);
    } else if (proxy == Proxy::instanced) {
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, count);
    } else {
        glDrawArrays(proxy == Proxy::sprite ? GL_POINTS : GL_TRIANGLES, 0, count);
    }
}

bool Layer::draw(Device& device, Proxy proxy, bool multisampled, int most, const std::function<bool()>& late) {
    if (layout_.kind >= Kind::triangle) proxy = Proxy::plain;
    if (layout_.kind == Kind::segment && proxy == Proxy::sprite) proxy = Proxy::pulled;
    // An impostor's outline is found in its shader, which must therefore run for each sample.
    const bool per_sample = multisampled && proxy >= Proxy::sprite;
    auto& [program, vertices] = ready_[{proxy, per_sample}];
    if (program == 0) {
        program = device.program(scene_shader(fmt::format("{}#define FORM {}\n#define PER_SAMPLE {:d}\n",
                                                          macros_, static_cast<int>(proxy), per_sample)));
        vertices = vertex_array(proxy);
    }
    glUseProgram(program);
    glBindVertexArray(vertices);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, uniforms_);
    glBindTextureUnit(3, paint_);
    if (proxy == Proxy::tessellated && layout_.kind != Kind::disc) glEnable(GL_CULL_FACE);
    if (layout_.kind >= Kind::floor) glDrawArrays(GL_TRIANGLES, 0, 3);
    bool in_time = true;
    for (std::size_t i = 0; i < batches_.size() && in_time && most > 0; most -= batches_[i++].count) {
        draw_batch(batches_[i], vertices, proxy, std::min(batches_[i].count, most));
        in_time = !late();
    }
    glDisable(GL_CULL_FACE);
    return in_time;
}

}  // namespace filigree::bench
