// Finds out why a picture would show nothing.
#pragma once

#include "primitives/base/error.hpp"
#include "renderer/film/film.hpp"
#include "renderer/shade/render_scene.hpp"

namespace filigree {

/// Traces a few camera rays, and warns if the camera sees no object, sees only geometry too thin to show, or is
/// enclosed by an object.
void warn_if_nothing_visible(const RenderScene& scene, const Warn& warn);

/// Whether a sample of the camera's rays meets nothing but floors.
bool sees_nothing(const RenderScene& scene);

/// About what share of these pixels shows an object other than a floor.
double subject_share(const RenderScene& scene, const Rect& pixels);

/// Warns if a finished film is blank.
class FilmCheck {
public:
    /// Examines the whole picture, or one more band of it.
    void add(const Film& film, const ImageSettings& image);
    void report(const Warn& warn) const;

private:
    bool shows_something() const;

    float brightest_ = 0, most_alpha_ = 0;
    Eigen::Array4f low_ = Eigen::Array4f::Ones(), high_ = Eigen::Array4f::Zero();
    std::size_t pixels_ = 0;
};

}  // namespace filigree
