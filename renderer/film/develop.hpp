// Turns a finished film into pixels: exposure, background, tone, encoding and layers.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/image/image_file.hpp"

namespace filigree {

/// What made a picture, as its file records it.
struct Provenance {
    std::string scene;     ///< The scene's or model's name.
    std::string settings;  ///< Its record, and that of the job.
    std::string software;

    /// Makes the text UTF-8, so that a record is the same before it is stored and after.
    Provenance(std::string_view scene_name = "", std::string_view record = "",
               std::string_view program = "Filigree " FILIGREE_VERSION)
        : scene(image_text(scene_name)), settings(image_text(record)), software(image_text(program)) {}

    std::map<std::string, std::string> as_text() const;
    /// Empty where the file does not say.
    static Provenance of(const ImageHeader& header);
};

/// Rolls highlights off smoothly. Black and middle grey (0.18) stay as they are.
Color filmic(const Color& color);

/// One pixel of the film as linear RGB with associated alpha: exposed, given `tone`, and over the background.
Eigen::Array4f develop(const float* pixel, const ImageSettings& image, Tone tone);

/// The tone leaves the background alone, so an EXR that has been laid over one can be given its tone later only
/// if it keeps the film's alpha, in this channel.
inline constexpr const char* coverage_channel = "coverage";

inline bool tone_needs_coverage(const ImageSettings& image) {
    return image.tone != Tone::none && image.background && !image.transparent;
}

/// The channels that an EXR file gets: R, G, B, A and the layers, each under its own name.
Image develop_image(const Film& film, const ImageSettings& image);

/// One row of the window as sRGB bytes or words, after the tone. Alpha is divided out in linear light; without
/// it, a transparent picture is laid over white. In bytes, noise of less than a level hides banding; it follows
/// the pixel's place in the whole image, and is left off the bare background.
template <class Level>
void encode_row(const Film& film, const ImageSettings& image, int y, bool with_alpha, Level* row);

/// Those of a linear picture: R, G, B, A, and then copies of the film's.
class LinearChannels {
public:
    /// With the image's layers.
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
