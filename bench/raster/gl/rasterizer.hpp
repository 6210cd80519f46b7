// Draws a scene with OpenGL, as tessellated solids or as impostors.
#pragma once

#include "bench/raster/gl/layer.hpp"
#include "renderer/film/film.hpp"

namespace filigree::bench {

class Rasterizer {
public:
    /// Uploads the scenery, which must outlive the Rasterizer, and waits for the upload to finish. If `culled`,
    /// it first sorts the primitives into clusters.
    Rasterizer(Device& device, const Scenery& scenery, bool tessellated, bool culled);

    /// The forms in which the device can draw this upload.
    std::vector<RasterForm> forms() const;
    Canvas canvas(const RasterForm& form) const;

    /// Draws a frame in the canvas's form, and waits for it. Returns false if that took more than `seconds`, in
    /// which case the frame may be incomplete.
    bool draw(const Canvas& canvas, double seconds);
    /// Draws one primitive of each layer, which makes the driver compile all that a frame needs.
    void compile_shaders(const Canvas& canvas);
    /// Reads the canvas back into a Film, so that it is turned into an image in the same way as the tracer's.
    Film film_of(const Canvas& canvas) const;

    /// The most sides that a tessellated solid has, or 0.
    int sides() const { return sides_; }
    /// The number of records drawn in the last frame.
    std::size_t records_drawn() const { return records_drawn_; }

private:
    void add_object(std::size_t index);
    void add_floor(std::size_t index);
    void add_layer(Records records, std::size_t object, const Float4& plane);
    double pixel_size_at(const PlacedObject& placed) const;
    Float4 background() const;
    void begin(const Canvas& canvas) const;
    /// Adds the floors and the sky, last so that they are shaded only where they show.
    void finish(const Canvas& canvas);

    Device& device_;
    const Scenery& scenery_;
    bool tessellated_, culled_;
    double depth_scale_;
    std::string macros_;
    int sides_ = 0;
    double widest_point_ = 0;  // An upper bound on the width of any point on screen, in pixels.
    std::size_t records_drawn_ = 0;
    std::vector<Float4> colors_{Float4()};  // The shaders' palette, whose first entry stands for no object.
    Handle ambient_, backdrop_, color_buffer_, palette_, lighting_uniforms_;
    std::vector<Layer> layers_, surroundings_;
    std::vector<std::vector<Cluster>> clusters_;  // By layer.
};

}  // namespace filigree::bench
