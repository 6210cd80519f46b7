// Renders scenes within the test's own process, and compares pictures.
#pragma once

#include "renderer/api/scene.hpp"
#include "renderer/image/image_file.hpp"
#include "renderer/platform/session.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {

/// A scene's text, or the path of a scene file, changed by KEY=VALUE words. Paths in a text start from scenes/.
Scene scene_of(const std::string& scene, const Words& sets = {});
Description describe(const std::string& scene, const Words& sets = {});

/// The channels of the film, developed as for an EXR file.
Image render(const Description& scene, Session& session);
Image render(const std::string& scene, const Words& sets = {});

/// What rendering the scene warns of, a line each.
std::string warnings_of(const std::string& scene, const Words& sets = {});

/// One of the scenes that version 1.0.0 drew wrongly.
std::string fault_scene(const std::string& name);

double mean_of(const Image& image, int channel);

double squared_error(const Image& a, const Image& b);

/// The rule for reference images: the mean is within 1% in each channel, and 99% of the 12 × 12 blocks are
/// within 3% + 0.003.
void check_matches(const Image& image, const Image& reference, int channels = 3);

inline const std::string teapot_reference = source_file("tests/data/reference/teapot-points.toml").string();
inline const std::string torus_reference = source_file("tests/data/reference/torus-yarn.toml").string();

}  // namespace filigree::test
