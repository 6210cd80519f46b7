// One kind of primitive of one object, uploaded once and then drawn in any form.
#pragma once

#include <functional>

#include "bench/raster/gl/device.hpp"
#include "bench/raster/gl/records.hpp"

namespace filigree::bench {

/// How a point or a segment reaches the rasterizer. In the order of the shaders' FORM, which counts from 1.
enum class Proxy {
    plain = 1,    ///< None is needed: triangles, floors and the sky.
    tessellated,  ///< An instance of a mesh.
    sprite,       ///< An impostor on a GL_POINTS square. Segments are pulled instead.
    instanced,    ///< An impostor on an instance of a quad.
    pulled,       ///< An impostor on a quad of one long indexed list, whose vertices fetch their record.
};

class Layer {
public:
    /// `macros` and `uniforms` are those of the shaders that do not follow from the records. With `sides`, it
    /// is drawn tessellated.
    Layer(const Records& records, const std::string& macros, const std::vector<Float4>& uniforms,
          std::optional<int> sides, Handle paint);

    /// Draws up to `most` records, a batch at a time. It gives up, and returns false, once `late()` holds.
    bool draw(Device& device, Proxy proxy, bool multisampled, int most, const std::function<bool()>& late);

    const Layout& layout() const { return layout_; }

private:
    struct Batch {
        Handle buffer, texture;
        int count;
    };

    Handle vertex_array(Proxy proxy) const;
    void draw_batch(const Batch& batch, GLuint vertices, Proxy proxy, int count) const;

    Layout layout_;
    std::string macros_;
    Handle uniforms_, paint_, corners_, indices_;
    int index_count_ = 0;
    std::vector<Batch> batches_;
    std::map<std::pair<Proxy, bool>, std::pair<GLuint, Handle>> ready_;  // A program and its vertex array.
};

}  // namespace filigree::bench
