// Turns a finished film into a picture file: exposure, background, tone, encoding and layers.
#pragma once

#include "renderer/film/film.hpp"
#include "renderer/film/image_file.hpp"

namespace filigree {

/// What made a picture, as its file records it.
struct Provenance {
    std::string scene;     ///< The scene's or model's name.
    std::string settings;  ///< Its record, and that of the job.
    std::string software = "Filigree " FILIGREE_VERSION;

    std::map<std::string, std::string> as_text() const;
    /// Empty where the file does not say.
    static Provenance of(const ImageHeader& header);
};

/// Rolls highlights off smoothly. Black and middle grey (0.18) stay as they are.
Color filmic(const Color& color);

/// One pixel of the film as linear RGB with associated alpha: exposed, given `tone`, and over the background.
Eigen::Array4f develop(const float* pixel, const ImageSettings& image, Tone tone);

/// PNG or EXR, by the extension.
void write_picture(const std::filesystem::path& path, const Film& film, const ImageSettings& image,
                   const Provenance& provenance);

}  // namespace filigree
