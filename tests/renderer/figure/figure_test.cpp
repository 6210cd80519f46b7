#include "primitives/base/random.hpp"
#include "primitives/io/write/output_file.hpp"
#include "primitives/text/words.hpp"
#include "renderer/api/render.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

namespace {

Picture picture_of(const std::string& scene, const Words& sets) {
    Session session;
    session.warn = [](const std::string& message) { FAIL(message); };
    return Render(describe(scene, sets), session).finish(session);
}

Image part_of(const Image& image, const Rect& part) {
    Image result{image.header, {}};
    result.header.width = part.width;
    result.header.height = part.height;
    for (int y = part.y; y < part.y + part.height; ++y)
        result.values.insert(result.values.end(), image.pixel(part.x, y),
                             image.pixel(part.x, y) + part.width * image.header.channels.size());
    return result;
}

std::string tick_texts(const ColorKey& key) {
    std::string texts;
    for (const Tick& tick : ticks_of(key, 6)) texts += tick.text + " ";
    return texts;
}

}  // namespace

TEST_CASE("at each tick, the legend has the colour of a point with that value") {
    const Workspace workspace;
    for (const auto& [values, scale] :
         {std::pair(std::array{0, 20, 40, 60}, "linear"), std::pair(std::array{1, 10, 100, 1000}, "log")}) {
        INFO(scale);
        write_file("row.csv", fmt::format("x,y,z,heat\n-3,0,0,{}\n-1,0,0,{}\n1,0,0,{}\n3,0,0,{}\n", values[0],
                                          values[1], values[2], values[3]));
        const Picture picture = picture_of(
            "row.csv", {"image.size=400x600", "image.samples=1", "image.layers=albedo", "camera.height=12",
                        "camera.type=orthographic", "camera.elevation=90", "camera.azimuth=0",
                        "object.0.radius=0.5", "object.0.field=heat", "object.0.palette=magma",
                        std::string("object.0.color_scale=") + scale, "legend=true"});
        picture.save("figure.png");
        const Image shown = read_image("figure.png"), layers = picture.image();
        const Marks marks =
            figure_of(all_of(picture.film), picture.settings, picture.annotations, ImageFormat::png).marks;
        const auto& bar = std::get<FillMark>(marks[0]);
        CHECK(std::get<TextMark>(marks.back()).text == "heat");
        CHECK(bar.x > 400);
        for (int i = 0; i < 4; ++i) {
            const auto is_its_number = [&](const Mark& mark) {
                return std::holds_alternative<TextMark>(mark) &&
                       std::get<TextMark>(mark).text == std::to_string(values[i]);
            };
            const auto number = std::ranges::find_if(marks, is_its_number);
            REQUIRE(number != marks.end());
            const double y =
                std::clamp(std::get<LineMark>(number[-1]).points[0][1], bar.y, bar.y + bar.height - 1);
            const Color own(layers.pixel(50 + 100 * i, 300) + layers.channel("albedo.R"));
            CHECK((Color(shown.pixel(static_cast<int>(bar.x) + 3, static_cast<int>(y))) -
                   own.unaryExpr(&srgb_encode))
                      .abs()
                      .maxCoeff() < 0.01F);
        }
        picture.save("figure.exr");
        CHECK(read_image_header("figure.exr").width == 400);
    }
    const ColorKey orders =
        picture_of("hilbert", {"image.size=32x32", "image.samples=1", "object.0.orders=[2,4]",
                               "object.0.color_by=order", "object.0.palette=[\"red\",\"blue\"]", "legend=true"})
            .annotations.legends.at(0);
    CHECK(orders.names == Words{"2", "3", "4"});
    CHECK((orders.colors[1] == Color(0, 0, 1)).all());
    CHECK((orders.colors[2] == Color(1, 0, 0)).all());
    CHECK_HAS(warnings_of("duck", {"image.size=32x32", "image.samples=1", "legend=true"}),
              "the legend is left out");
}

TEST_CASE("ticks are round numbers that stand where their values do, over any range") {
    CHECK(tick_texts({"", {}, {}, {-0.31, 0.35}}) == "−0.3 −0.2 −0.1 0 0.1 0.2 0.3 ");
    CHECK(tick_texts({"", {}, {}, {0, 3e9}}) == "0 0.5×10⁹ 1.0×10⁹ 1.5×10⁹ 2.0×10⁹ 2.5×10⁹ 3.0×10⁹ ");
    CHECK(tick_texts({"", {}, {}, {1e-6, 1e-3}, true}) == "10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³ ");
    CHECK(tick_texts({"", {}, {}, {7, 7}}) == "7 ");
    Random random(20);
    for (int trial = 0; trial < 500; ++trial) {
        const auto any = [&] { return (2 * random.uniform() - 1) * std::pow(10, 5 * random.uniform() - 2); };
        const double first = any(), last = first + any();
        const std::vector<Tick> ticks = ticks_of({"", {}, {}, {first, last}}, 6);
        INFO(first << " " << last);
        CHECK(ticks.size() >= 2);
        CHECK(ticks.size() <= 8);
        for (const Tick& tick : ticks) {
            CHECK(std::abs(tick.share - 0.5) < 0.5 + 1e-6);
            if (const auto number = parse_number(replace_all(tick.text, "−", "-")))
                CHECK(tick.share == Approx((*number - first) / (last - first)).margin(1e-6));
        }
    }
}

TEST_CASE("an inset is the same view rendered alone, and the rest of the picture stays as it is", "[slow]") {
    for (const char* type : {"camera.type=perspective", "camera.type=orthographic"}) {
        INFO(type);
        const Words sets{"image.size=120x80", "image.samples=256", "image.bounces=1",
                         "object.0.iterations=limit", type};
        const Picture with =
            picture_of("tetrahedron", sets + Words{"inset.0={at=[0.45,0.625], zoom=8, size=0.3}"});
        const Rect pixels = with.annotations.insets.at(0).pixels;
        REQUIRE(pixels.width == 36);
        const Image alone =
            picture_of("tetrahedron", sets + Words{"image.size=960x640", "image.crop=[414,388,36,24]"}).image();
        const Image shifted =
            picture_of("tetrahedron", sets + Words{"image.size=960x640", "image.crop=[415,388,36,24]"}).image();
        CHECK(squared_error(part_of(with.image(), pixels), alone) < 0.1 * squared_error(shifted, alone));
        CHECK((part_of(with.image(), {48, 32, 32, 16}).values ==
               picture_of("tetrahedron", sets + Words{"image.crop=[48,32,32,16]"}).image().values));
    }
    CHECK_HAS(warnings_of("torus",
                          {"image.size=64x48", "image.samples=1", "inset.0.at=[0.01,0.99]", "inset.0.zoom=20"}),
              "this inset shows no object");
    CHECK_HAS(refusal([] {
                  describe("torus", {"inset.0.corner=top-left", "inset.1.corner=top-left"});
              }),
              "would lie on another");
}

TEST_CASE("an inset takes the corner that the subject leaves free, but keeps the nearest in a film") {
    const Workspace workspace;
    // From above, a ball lies in each corner but the top right, and another at the marked place.
    write_file("balls.csv", "-3,-3,0\n3,-3,0\n-3,3,0\n-0.4,-0.4,0\n");
    const Words sets{"image.size=100x100",     "image.samples=1",     "camera.type=orthographic",
                     "camera.height=10",       "camera.elevation=90", "camera.azimuth=0",
                     "camera.look_at=[0,0,0]", "object.0.radius=0.7", "inset.0.at=[0.46,0.54]"};
    const auto place_of = [&](const Words& more) {
        const Rect pixels = picture_of("balls.csv", sets + more).annotations.insets.at(0).pixels;
        return std::pair(pixels.x, pixels.y);
    };
    CHECK(place_of({}) == std::pair(68, 2));
    CHECK(place_of({"image.crop=[0,0,50,50]"}) == std::pair(68, 2));
    CHECK(place_of({"inset.0.corner=top-left"}) == std::pair(2, 2));
    CHECK(place_of({"keyframe=[{at=0, set={'image.exposure'=0}}, {at=1, set={'image.exposure'=1}}]"}) ==
          std::pair(2, 68));
}

TEST_CASE("in a transparent picture, a floor's shadow fades out before the edge") {
    const Image image = render("duck", {"image.size=80x60", "image.samples=8", "image.transparent=true",
                                        "object.1={type=\"floor\", shadow_only=true}",
                                        "light.0={type=\"sun\", direction=[-3,0,1]}", "camera.zoom=0.7"});
    float on_edge = 0, in_shadow = 0;
    for (int y = 0; y < 60; ++y) {
        on_edge = std::max({on_edge, image.pixel(0, y)[3], image.pixel(79, y)[3], image.pixel(y + 10, 0)[3],
                            image.pixel(y + 10, 59)[3]});
        in_shadow = std::max(in_shadow, image.pixel(68, y)[3]);
    }
    CHECK(on_edge == 0);
    CHECK(in_shadow > 0.9);
}

TEST_CASE("chrome keeps its outline against the soft backdrop") {
    const Workspace workspace;
    write_file("ball.csv", "0,0,0\n");
    const std::vector<std::string> view{"image.size=64x64", "image.samples=32", "studio.look=soft",
                                        "object.0.radius=1", "image.background=[0.4,0.4,0.4]"};
    const auto ball = [&](std::vector<std::string> changes) {
        changes.insert(changes.begin(), view.begin(), view.end());
        return render("ball.csv", changes);
    };
    const Image chrome = ball({"object.0.material=chrome"});
    const Image matt = ball({"object.0.material=clay", "object.0.color=[1,0,0]"});
    // The red ball shows which pixels are the ball's.
    int covered = 0, lost = 0;
    for (int i = 0; i < 64 * 64; ++i) {
        if (matt.pixel(i % 64, i / 64)[2] > 1e-4F) continue;
        ++covered;
        lost += std::abs(chrome.pixel(i % 64, i / 64)[1] - 0.4F) < 0.04F ? 1 : 0;
    }
    REQUIRE(covered > 1000);
    CHECK(lost < covered / 10);
}

TEST_CASE("the dark and the soft look make no specks, and the soft backdrop has no seam", "[slow]") {
    for (const char* look : {"studio.look=dark", "studio.look=soft"}) {
        for (const char* material :
             {"object.0.material=gold", "object.0.material=chrome", "object.0.material=glass"}) {
            INFO(look << " " << material);
            const Image a = render("duck", {"image.size=64x48", look, material}),
                        b = render("duck", {"image.size=64x48", look, material, "image.seed=1"});
            // A speck is far brighter than all that another seed finds around it.
            int specks = 0;
            for (int i = 0; i < 62 * 46; ++i) {
                const int x = 1 + i % 62, y = 1 + i / 62;
                float around = 0;
                for (int k = 0; k < 9; ++k) around = std::max(around, b.pixel(x + k % 3 - 1, y + k / 3 - 1)[0]);
                specks += a.pixel(x, y)[0] > 2 * around + 0.2F ? 1 : 0;
            }
            CHECK(specks == 0);
        }
    }
    const Image low = render("duck", {"image.size=64x48", "studio.look=soft", "camera.elevation=4",
                                      "camera.zoom=0.3", "image.background=[0.7,0.3,0.2]"});
    for (const int top : {0, 12, 20}) {
        const Image strip = part_of(low, {0, top, 12, 4});
        CHECK(mean_of(strip, 0) == Approx(0.7).epsilon(0.02));
        CHECK(mean_of(strip, 2) == Approx(0.2).epsilon(0.02));
    }
}

}  // namespace filigree::test
