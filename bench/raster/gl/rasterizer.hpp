// Draws a scene with OpenGL, as tessellated solids or as impostors.
#pragma once

#include "bench/raster/gl/canvas.hpp"
#include "bench/raster/gl/layer.hpp"
#include "renderer/film/film.hpp"

namespace filigree::bench {

/// One way to carry out a raster method. All the forms of a method draw the same surfaces.
struct RasterForm {
    Proxy proxy;
    Sampling sampling;

    std::string name() const;
};

class Rasterizer {
public:
    /// Uploads the scenery, which must outlive it, and waits until that is done.
    Rasterizer(Device& device, const Scenery& scenery, bool tessellated);

    /// The forms in which the device can draw this scene.
    std::vector<RasterForm> forms() const;
    Canvas canvas(Sampling sampling) const;

    /// Draws a frame and waits for it. False if that took more than `seconds`, when it may be incomplete.
    bool draw(const Canvas& canvas, Proxy proxy, double seconds);
    /// Draws one primitive of each layer, which makes the driver compile all that a frame needs.
    void rehearse(const Canvas& canvas, Proxy proxy);
    /// The canvas as a film, to be developed as the tracer's is.
    Film film_of(const Canvas& canvas) const;

    /// The most sides that a tessellated solid has, or 0.
    int sides() const { return sides_; }

private:
    void add_object(std::size_t index);
    void add_floor(std::size_t index);
    void add_layer(const Records& records, std::optional<std::size_t> object, const Float4& plane);
    double pixel_size_at(const Body& body) const;
    bool draw_layers(const Canvas& canvas, Proxy proxy, int most, double seconds);

    Device& device_;
    const Scenery& scenery_;
    bool tessellated_;
    double depth_scale_;
    int sides_ = 0;
    double widest_point_ = 0;  // In pixels, at most.
    Handle ambient_, backdrop_;
    std::vector<Layer> layers_;
};

}  // namespace filigree::bench
