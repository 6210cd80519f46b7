#include "tests/support/pictures.hpp"

#include "renderer/api/render.hpp"
#include "renderer/batch/vary.hpp"

namespace filigree::test {
namespace {

double mean_in(const Image& image, const Rect& area, int channel) {
    double sum = 0;
    for (int y = area.y; y < area.y + area.height; ++y) {
        for (int x = area.x; x < area.x + area.width; ++x) sum += image.pixel(x, y)[channel];
    }
    return sum / static_cast<double>(area.area());
}

}  // namespace

Scene scene_of(const std::string& scene, const Words& sets) {
    std::vector<Change> changes;
    for (const std::string& assignment : sets)
        changes.push_back(parse_assignment(assignment, "--set").change());
    const bool named = scene.find('\n') == std::string::npos;
    return (named ? Scene(SceneRequest{scene}) : Scene(TextFile("scene.toml", scene), source_file("scenes")))
        .with(changes);
}

Description describe(const std::string& scene, const Words& sets) {
    return scene_of(scene, sets).describe();
}

Image render(const Description& scene, Session& session) {
    const Film film = Render(scene, session).finish(session).film;
    const Rect window = scene.image.window();
    Image image{{window.width, window.height, film.layout().names, {ChannelType::single}}, {}};
    for (int y = window.y; y < window.y + window.height; ++y) {
        for (int x = window.x; x < window.x + window.width; ++x) {
            for (const float value : develop(film.pixel(x, y), scene.image, Tone::none))
                image.values.push_back(value);
            image.values.insert(image.values.end(), film.pixel(x, y) + 4, film.pixel(x, y) + film.channels());
        }
    }
    return image;
}

Image render(const std::string& scene, const Words& sets) {
    Session session;
    return render(describe(scene, sets), session);
}

std::string warnings_of(const std::string& scene, const Words& sets) {
    std::string warnings;
    Session session;
    session.warn = [&](const std::string& message) { warnings += message + "\n"; };
    render(describe(scene, sets), session);
    return warnings;
}

std::string fault_scene(const std::string& name) {
    return source_file("tests/data/faults/" + name + ".toml").string();
}

double mean_of(const Image& image, int channel) {
    return mean_in(image, {0, 0, image.header.width, image.header.height}, channel);
}

double squared_error(const Image& a, const Image& b) {
    double sum = 0;
    for (int y = 0; y < a.header.height; ++y) {
        for (int x = 0; x < a.header.width; ++x) sum += (a.color(x, y) - b.color(x, y)).square().mean();
    }
    return sum / (a.header.width * a.header.height);
}

void check_matches(const Image& image, const Image& reference, int channels) {
    REQUIRE(image.header.width == reference.header.width);
    REQUIRE(image.header.height == reference.header.height);
    for (int c = 0; c < channels; ++c) CHECK(std::abs(mean_of(image, c) / mean_of(reference, c) - 1) <= 0.01);
    double blocks = 0;
    double close = 0;
    for (int y = 0; y + 12 <= image.header.height; y += 12) {
        for (int x = 0; x + 12 <= image.header.width; x += 12, ++blocks) {
            bool within = true;
            for (int c = 0; c < channels; ++c) {
                const double expected = mean_in(reference, {x, y, 12, 12}, c);
                within =
                    within && std::abs(mean_in(image, {x, y, 12, 12}, c) - expected) <= 0.03 * expected + 0.003;
            }
            close += within ? 1 : 0;
        }
    }
    CHECK(close / blocks >= 0.99);
}

}  // namespace filigree::test
