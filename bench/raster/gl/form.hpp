// The ways in which OpenGL can draw one scene.
#pragma once

#include <string>

namespace filigree::bench {

/// How a point or a segment reaches the rasterizer. In the order of the shaders' FORM, which counts from 1.
enum class Proxy {
    plain = 1,    ///< None is needed: triangles, floors and the sky.
    tessellated,  ///< An instance of a mesh.
    sprite,       ///< An impostor on a GL_POINTS square. Segments are pulled instead.
    instanced,    ///< An impostor on an instance of a quad.
    pulled,       ///< An impostor on a quad of one long indexed list, whose vertices fetch their record.
};

enum class Sampling {
    supersampled,  ///< A larger picture, averaged down. It serves any number of samples.
    multisampled,  ///< The device's own, which shades a triangle once a pixel.
    probed,        ///< Pixel centres in full precision, with their depth and object. It is never timed.
};

/// One way to carry out a raster method. All the forms of a method draw the same surfaces.
struct RasterForm {
    Proxy proxy = Proxy::pulled;
    Sampling sampling = Sampling::supersampled;
    /// Primitives leave only a normal and a place in the palette, and each sample is lit once at the end.
    bool deferred = false;
    /// Clusters of primitives are drawn from front to back, but for those that earlier ones hide.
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
