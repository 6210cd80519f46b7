#include "primitives/io/models/fractint_file.hpp"
#include "renderer/api/scene.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

void check_visible(SceneRequest request) {
    INFO(request.input << " " << request.entry);
    request.overrides.insert(request.overrides.end(), {{"image.size", "[64, 48]"},
                                                       {"image.samples", "4"},
                                                       {"image.transparent", "true"},
                                                       {"image.integrator", "preview"}});
    Session session;
    const Image image = render(Scene(request).describe(), session);
    CHECK(mean_of(image, 3) > 0.002);
    double on_border = 0;
    for (int i = 0; i < 64; ++i)
        on_border += image.pixel(i, 0)[3] + image.pixel(i, 47)[3] + image.pixel(0, i % 48)[3] +
                     image.pixel(63, i % 48)[3];
    // A system that contracts only on average has a thin spray of far points, which the frame leaves out.
    CHECK(on_border <= (request.entry.empty() ? 0 : 0.02 * 64 * 48 * mean_of(image, 3)));
}

}  // namespace

TEST_CASE("every public patch file and cage renders, framed and visible") {
    const auto data = public_data();
    if (!data) return;
    for (const char* folder : {"patches", "cages"}) {
        for (const std::string& name : names_in(*data / folder))
            check_visible({(*data / folder / name).string(), {{"object.0.iterations", "2"}}});
    }
}

TEST_CASE("every public Fractint entry renders, unless it truly diverges") {
    const auto data = public_data();
    if (!data) return;
    Words refused;
    for (const std::string& name : names_in(*data / "ifs")) {
        const TextFile file = read_text(*data / "ifs" / name);
        for (const FractintEntry& entry : fractint_entries(file)) {
            const std::string message = refusal([&] {
                check_visible({file.name(), {{"object.0.points", "50000"}}, entry.name});
            });
            if (message == "(it was not refused)") continue;
            CHECK_HAS(message, "diverges");
            refused.push_back(entry.name);
        }
    }
    CHECK(refused == Words{"_README"});
}

}  // namespace filigree::test
