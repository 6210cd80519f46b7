// Turns a finished film into pixels: exposure, background, tone, encoding and layers.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {

/// What made a picture, as its file records it.
struct Provenance {
    std::string scene;     ///< The scene's or model's name.
    std::string settings;  ///< The record of the scene's settings and of the job's.
    std::string software;

    /// Makes the text UTF-8, so that a record is the same before it is stored and after.
    Provenance(std::string_view scene_name = "", std::string_view record = "",
               std::string_view program = "Filigree " FILIGREE_VERSION)
        : scene(image_text(scene_name)), settings(image_text(record)), software(image_text(program)) {}

    std::map<std::string, std::string> as_text() const;
    /// Reads the provenance from a file's header. What the file does not record is left empty.
    static Provenance of(const ImageHeader& header);
};

/// Rolls highlights off smoothly. Black and middle grey (0.18) stay as they are.
Color filmic(const Color& color);

/// One pixel of the film as linear RGB with associated alpha: exposed, tone-mapped, and laid over the
/// background.
Eigen::Array4f develop(const float* pixel, const ImageSettings& image, Tone tone);

/// The name of the EXR channel that keeps the film's alpha. Tone mapping leaves the background alone, so an EXR
/// that has been laid over a background needs this channel to be tone-mapped later.
inline constexpr const char* coverage_channel = "coverage";

/// The name of the EXR channel that says how much of a pixel a density covers, to which no tone applies.
inline constexpr const char* ink_channel = "ink.A";

inline bool tone_needs_coverage(const ImageSettings& image) {
    return image.tone != Tone::none && image.background && !image.transparent;
}

/// The channels that an EXR file gets: R, G, B, A and the layers, each under its own name.
Image develop_image(const Film& film, const ImageSettings& image);

/// Writes one row of the window as tone-mapped sRGB, in 8 or 16 bits. Alpha is divided out in linear light;
/// without `with_alpha`, a transparent picture is laid over white. 8-bit output is dithered by less than one
/// level to hide banding. The dither depends on the pixel's place in the whole image, and is left off the bare
/// background.
template <class Level>
void encode_row(const Film& film, const ImageSettings& image, int y, bool with_alpha, Level* row);

/// The channels of a linear picture: R, G, B and A, and then those that are copied from the film.
class LinearChannels {
public:
    /// Starts with R, G, B, A and the layers that the image asks for.
    LinearChannels(const ImageSettings& image, ChannelType color_type);

    void add(int source, const std::string& name, ChannelType type = ChannelType::single);
    void fill_row(const Film& film, const ImageSettings& image, int y, float* row) const;

    std::vector<std::string> names{"R", "G", "B", "A"};
    std::vector<ChannelType> types;

private:
    float largest_;
    std::vector<int> sources_;
};

}  // namespace filigree
