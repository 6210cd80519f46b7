// Turns a finished film into a picture file: exposure, background, tone, encoding and layers.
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

/// What a PNG file of it would hold.
std::string png_bytes(const Film& film, const ImageSettings& image, const Provenance& provenance);

/// PNG or EXR, by the extension. `toned_later` adds the coverage channel to an EXR that would need it.
void write_picture(const std::filesystem::path& path, const Film& film, const ImageSettings& image,
                   const Provenance& provenance, Cancel cancel = {}, bool toned_later = false);

/// Gives a film that holds that row of the picture's window, and those after it. Rows are asked for from the
/// top down, in runs that cross no multiple of `band_unit`.
using FilmBands = std::function<const Film&(int first_row)>;
inline constexpr int band_unit = rows_at_once;

/// The same, for a picture that is never in memory as a whole.
void write_picture(const std::filesystem::path& path, const FilmBands& bands, const ImageSettings& image,
                   const Provenance& provenance, Cancel cancel = {}, bool toned_later = false);

}  // namespace filigree
