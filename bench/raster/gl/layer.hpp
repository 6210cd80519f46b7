// A Layer holds one object's primitives of one kind, uploaded once and then drawn in any RasterForm.
#pragma once

#include <functional>
#include <span>

#include "bench/raster/gl/canvas.hpp"
#include "bench/raster/gl/clusters.hpp"
#include "bench/raster/gl/solids.hpp"

namespace filigree::bench {

class Layer {
public:
    /// `macros` and `uniforms` are the shader inputs that cannot be derived from the records. If `solid` is
    /// given, each primitive is drawn as an instance of that mesh.
    Layer(const Records& records, const std::string& macros, const std::vector<Float4>& uniforms,
          const std::optional<Solid>& solid);

    /// Draws the records in `runs`, a batch at a time. It gives up, and returns false, once `late()` returns
    /// true.
    bool draw(Device& device, const Canvas& canvas, std::span<const Run> runs,
              const std::function<bool()>& late);

    const Layout& layout() const { return layout_; }
    /// The number of records. A floor or the sky has none.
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
    // The program and vertex array for each set of macros drawn with so far.
    std::map<std::string, std::pair<GLuint, Handle>> ready_;
};

}  // namespace filigree::bench
