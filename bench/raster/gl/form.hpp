// Defines the "forms" of a raster method: the combinations of OpenGL techniques that can draw one scene.
#pragma once

#include <string>

namespace filigree::bench {

/// The proxy geometry that is rasterized for a point or a segment. The values match the shaders' FORM macro.
enum class Proxy {
    plain = 1,    ///< No proxy: for triangles, floors and the sky.
    tessellated,  ///< An instance of a mesh.
    sprite,       ///< An impostor on a GL_POINTS square. Segments use `pulled` instead.
    instanced,    ///< An impostor on an instance of a quad.
    pulled,       ///< An impostor on a quad of one long indexed list, whose vertices fetch their record.
};

enum class Sampling {
    supersampled,  ///< A larger picture, averaged down. It serves any number of samples.
    multisampled,  ///< The device's own MSAA, which shades a triangle once a pixel.
    /// One sample at each pixel's centre in full precision, with its depth and object number, for comparison
    /// with the tracer. It is never timed.
    probed,
};

/// One way to carry out a raster method. All the forms of a method draw the same surfaces.
struct RasterForm {
    Proxy proxy = Proxy::pulled;
    Sampling sampling = Sampling::supersampled;
    /// Deferred shading: primitives write only a normal and a palette index, and each sample is lit once at the
    /// end.
    bool deferred = false;
    /// Occlusion culling: clusters of primitives are drawn from front to back, skipping those that earlier ones
    /// hide.
    bool culled = false;

    std::string name() const {
        std::string text = proxy == Proxy::tessellated ? "instanced meshes"
                           : proxy == Proxy::sprite    ? "point sprites"
                           : proxy == Proxy::instanced ? "instanced quads"
                                                       : "pulled quads";
        text += sampling == Sampling::multisampled ? ", multisampled" : ", supersampled";
        return text + (deferred ? ", deferred" : "") + (culled ? ", culled" : "");
    }
};

}  // namespace filigree::bench
