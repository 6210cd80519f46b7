// One kind of primitive of one object, uploaded once and then drawn in any form.
#pragma once

#include <functional>
#include <span>

#include "bench/raster/gl/canvas.hpp"
#include "bench/raster/gl/clusters.hpp"
#include "bench/raster/gl/solids.hpp"

namespace filigree::bench {

class Layer {
public:
    /// `macros` and `uniforms` are those of the shaders that do not follow from the records. With a `solid`, it
    /// is drawn tessellated.
    Layer(const Records& records, const std::string& macros, const std::vector<Float4>& uniforms,
          const std::optional<Solid>& solid);

    /// Draws those records, a batch at a time. It gives up, and returns false, once `late()` holds.
    bool draw(Device& device, const Canvas& canvas, std::span<const Run> runs,
              const std::function<bool()>& late);

    const Layout& layout() const { return layout_; }
    /// Its records. A floor or the sky has none.
    std::size_t size() const { return size_; }

private:
    struct Batch {
        Handle buffer, texture;
    };

    Handle vertex_array(Proxy proxy) const;
    void draw_batch(const Batch& batch, GLuint vertices, Proxy proxy, int first, int count) const;

    Layout layout_;
    std::size_t size_;
    std::string macros_;
    Handle uniforms_, corners_, indices_;
    int index_count_ = 0;
    std::vector<Batch> batches_;
    std::map<std::string, std::pair<GLuint, Handle>> ready_;  // By macros: a program and its vertex array.
};

}  // namespace filigree::bench
