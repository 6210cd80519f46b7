#include <fmt/format.h>

#include "primitives/io/write/output_file.hpp"
#include "renderer/image/sky_file.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

template <class T>
std::string stored(std::initializer_list<T> values) {
    return {reinterpret_cast<const char*>(values.begin()), sizeof(T) * values.size()};
}

/// An uncompressed EXR of one colour, spelled out so that it can say what Filigree's own writer never does.
struct PlainExr {
    std::map<std::string, float> channels;
    std::array<int, 4> data{0, 0, 7, 3}, display{0, 0, 7, 3};
    int chroma_step = 1;
    std::string attributes = {};

    PlainExr& say(const std::string& name, const std::string& type, const std::string& value) {
        attributes += name + '\0' + type + '\0' + stored({static_cast<int>(value.size())}) + value;
        return *this;
    }
    PlainExr& primaries(std::initializer_list<float> xy) {
        return say("chromaticities", "chromaticities", stored(xy));
    }

    void save() const {
        const auto step = [&](const std::string& name) {
            return name == "RY" || name == "BY" ? chroma_step : 1;
        };
        std::string list;
        for (const auto& [name, value] : channels) list += name + '\0' + stored({2, 0, step(name), step(name)});
        PlainExr whole = *this;
        whole.say("channels", "chlist", list + '\0')
            .say("compression", "compression", {'\0'})
            .say("dataWindow", "box2i", stored({data[0], data[1], data[2], data[3]}))
            .say("displayWindow", "box2i", stored({display[0], display[1], display[2], display[3]}))
            .say("lineOrder", "lineOrder", {'\0'})
            .say("pixelAspectRatio", "float", stored({1.0F}))
            .say("screenWindowCenter", "v2f", stored({0.0F, 0.0F}))
            .say("screenWindowWidth", "float", stored({1.0F}));
        std::string head = stored({20000630, 2}) + whole.attributes + '\0';
        const std::size_t start = head.size() + sizeof(std::uint64_t) * (data[3] - data[1] + 1);
        std::string rows;
        for (int y = data[1]; y <= data[3]; ++y) {
            head += stored<std::uint64_t>({start + rows.size()});
            std::string row;
            for (const auto& [name, value] : channels) {
                for (int x = data[0]; x <= data[2] && y % step(name) == 0; x += step(name))
                    row += stored({value});
            }
            rows += stored({y, static_cast<int>(row.size())}) + row;
        }
        write_file("sky.exr", head + rows);
    }
};

struct ReadSky {
    std::string warnings;
    Sky sky;

    explicit ReadSky(const fs::path& path)
        : sky(read_sky(*read_input(path), [this](const std::string& message) { warnings += message + "\n"; })) {
    }
    explicit ReadSky(const PlainExr& file) : ReadSky(saved(file)) {}

    static fs::path saved(const PlainExr& file) {
        file.save();
        return "sky.exr";
    }
    void check(const Color& wanted, int x = 0, int y = 0) const {
        const Color& found = sky.pixels.at(y * sky.width + x);
        INFO("at " << x << ", " << y << ": " << found.transpose() << ", wanted " << wanted.transpose());
        CHECK(((found - wanted).abs() <= 1e-3F * wanted.max(1.0F)).all());
    }
};

const std::map<std::string, float> orange_sky{{"R", 0.8F}, {"G", 0.4F}, {"B", 0.2F}};

}  // namespace

TEST_CASE("a sky's sun that overflowed is clamped, with a warning") {
    const ReadSky read(source_file("tests/data/faults/suninf.exr"));
    CHECK_HAS(read.warnings, "infinite, and clamped to 65504");
    const Image floor = render(source_file("tests/data/faults/sky-infinite-sun.toml").string());
    CHECK(mean_of(floor, 2) > 1);
    CHECK(mean_of(floor, 0) >= mean_of(floor, 2));

    const Workspace workspace;
    constexpr float endless = std::numeric_limits<float>::infinity();
    ReadSky(PlainExr{{{"R", endless}, {"G", 3e38F}, {"B", 2e5F}}}).check({2e5F, 2e5F, 2e5F});
    const ReadSky faulty(PlainExr{{{"R", std::nanf("")}, {"G", -2}, {"B", 0.5F}}});
    faulty.check({0, 0, 0.5F});
    CHECK_HAS(faulty.warnings, "sky.exr: 32 of the sky's pixels are not a number");
    CHECK_HAS(faulty.warnings, "are negative");
    ReadSky(PlainExr{{{"R", -endless}, {"G", 1}, {"B", 0.5F}}}).check({0, 1, 0.5F});
    CHECK(ReadSky(PlainExr{orange_sky}).warnings.empty());
}

TEST_CASE("a sky's data window lies in its display window, and the rest is black") {
    const Image view = render(source_file("tests/data/faults/sky-data-window.toml").string());
    CHECK(view.color(8, 1).minCoeff() > 0.1F);
    CHECK(view.color(8, 14).maxCoeff() == 0);

    const Workspace workspace;
    // It sticks out to the right and above.
    const ReadSky read(PlainExr{orange_sky, {2, -9, 12, -1}, {-4, -2, 3, 1}});
    REQUIRE(read.sky.pixels.size() == 32);
    for (int y = 0; y < 4; ++y) {
        for (int x = 0; x < 8; ++x) read.check(x >= 6 && y < 2 ? Color(0.8F, 0.4F, 0.2F) : black(), x, y);
    }
}

TEST_CASE("a sky's channels are taken by name") {
    const Workspace workspace;
    const Color orange(0.8F, 0.4F, 0.2F);
    ReadSky(PlainExr{{{"Y", 0.3F}, {"A", 1}, {"Z", 90}}}).check(Color::Constant(0.3F));
    ReadSky(PlainExr{{{"sky", 0.3F}, {"A", 1}}}).check(Color::Constant(0.3F));
    ReadSky(PlainExr{{{"a.Z", 9}, {"s.red", 0.8F}, {"s.green", 0.4F}, {"s.blue", 0.2F}}}).check(orange);
    PlainExr layers{{{"Air.R", 1}, {"Air.G", 1}, {"Air.B", 1}}};
    for (const auto& [name, value] : orange_sky) layers.channels["View.Combined." + name] = value;
    ReadSky(layers).check(orange);
    const float y = luminance(orange);
    ReadSky(PlainExr{{{"Y", y}, {"RY", 0.8F / y - 1}, {"BY", 0.2F / y - 1}}}).check(orange);
}

TEST_CASE("a sky's primaries are converted") {
    const Workspace workspace;
    // The matrix of ITU-R BT.2087 takes Rec. 709's red to this.
    const ReadSky wide(PlainExr{{{"R", 0.6274F}, {"G", 0.0691F}, {"B", 0.0164F}}}.primaries(
        {0.708F, 0.292F, 0.170F, 0.797F, 0.131F, 0.046F, 0.3127F, 0.329F}));
    wide.check({1, 0, 0});
    CHECK(wide.warnings.empty());
    // ACES has another white, and XYZ has none.
    ReadSky(PlainExr{{{"R", 2}, {"G", 2}, {"B", 2}}}.primaries(
                {0.7347F, 0.2653F, 0, 1, 0.0001F, -0.077F, 0.32168F, 0.33767F}))
        .check({2, 2, 2});
    ReadSky(
        PlainExr{{{"R", 0.9505F}, {"G", 1}, {"B", 1.089F}}}.primaries({1, 0, 0, 1, 0, 0, 1.0F / 3, 1.0F / 3}))
        .check({1, 1, 1});
}

TEST_CASE("a sky's exposure, orientation and straight alpha are honoured") {
    const Workspace workspace;
    // Two rows of four, from the bottom: only the first pixel, of 1, is lit.
    write_file("sky.hdr",
               "#?RADIANCE\nEXPOSURE=2\nEXPOSURE= 2\nFORMAT=32-bit_rle_rgbe\n\n+Y 2 +X 4\n\x80\x80\x80\x81" +
                   std::string(28, '\0'));
    const ReadSky radiance(fs::path("sky.hdr"));
    radiance.check(Color::Constant(0.25F), 0, 1);
    radiance.check(black(), 0, 0);

    write_image("sky.png", {2, 1, {"R", "G", "B", "A"}, {ChannelType::byte}}, [](int, int, void* rows) {
        std::ranges::copy(std::array<std::uint8_t, 8>{255, 188, 0, 51}, static_cast<std::uint8_t*>(rows));
    });
    ReadSky(fs::path("sky.png")).check({0.2F, 0.1006F, 0});
}

TEST_CASE("a sky that cannot be honoured is refused with the cause") {
    const Workspace workspace;
    const auto cause = [](const PlainExr& file) { return refusal([&] { const ReadSky read(file); }); };
    CHECK_HAS(cause(PlainExr{orange_sky, {0, 0, 3, 23}, {0, 0, 3, 23}}.say("envmap", "envmap", "\1")),
              "cannot use sky.exr as a sky: it is a cube map");
    CHECK_HAS(cause(PlainExr{{{"X", 1}, {"Y", 1}, {"Z", 1}}}), "do not make one picture");
    CHECK_HAS(cause(PlainExr{{{"Z", 1}}}), "do not make one picture");
    CHECK_HAS(cause(PlainExr{{{"a.Y", 1}, {"b.Y", 2}}}), "'a.Y,b.Y'");
    CHECK_HAS(cause(PlainExr{orange_sky}.primaries({0, 0, 0, 0, 0, 0, 0, 0})), "make no colour space");
    CHECK_HAS(ReadSky(PlainExr{orange_sky, {0, 0, 7, 47}, {0, 0, 7, 47}}).warnings, "wrong for a cube map");

    // Only later versions of OpenImageIO read chroma at half resolution.
    const Color color(0.75F, 0.4F, 0.25F);
    const float y = luminance(color);
    PlainExr subsampled{{{"Y", y}, {"RY", color[0] / y - 1}, {"BY", color[2] / y - 1}}};
    subsampled.chroma_step = 2;
    if (const std::string refused = cause(subsampled); refused.starts_with("cannot")) {
        CHECK_HAS(refused, "luminance-chroma");
    } else {
        ReadSky(subsampled).check(color);
    }
}

}  // namespace filigree::test
