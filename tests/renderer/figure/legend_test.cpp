// Holds legends to the pictures that they explain.
#include <nlohmann/json.hpp>

#include "primitives/base/random.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/api/geometry_arrays.hpp"
#include "renderer/api/render.hpp"
#include "renderer/jobs/info.hpp"
#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

Annotations annotations_in(const Scene& scene) {
    Session session;
    return Render(scene.with({{"image.size", "16x16"}}).describe(), session).picture().annotations;
}

Scene fault_data(const std::string& file, const Words& sets) {
    return scene_of("[[object]]\ntype = 'points'\nfile = '../tests/data/faults/" + file + "'\n", sets);
}

nlohmann::json objects_in(const Scene& scene) {
    Session session;
    return nlohmann::json::parse(describe_scene(scene, true, session))["objects"];
}

/// An upright colour bar as a reader sees it: its colours, and the numbers that are written beside it.
struct DrawnBar {
    FillMark fill;
    std::vector<std::array<double, 2>> ticks = {};  ///< The value, and the height on the page.
    std::string label = {};

    Ink ink_at(double value, bool logarithmic) const {
        const auto scaled = [=](double x) { return logarithmic ? std::log(x) : x; };
        const auto [low, bottom] = ticks.front();
        const auto [high, top] = ticks.back();
        const double y = std::lerp(bottom, top, (scaled(value) - scaled(low)) / (scaled(high) - scaled(low)));
        const auto steps = static_cast<double>(fill.inks.size() - 1);
        const double place = (fill.y + fill.height - y) / fill.height * steps;
        CHECK(std::abs(place / steps - 0.5) < 0.5 + 1e-6);
        const auto below = static_cast<std::size_t>(std::clamp(place, 0.0, steps - 1));
        Ink ink{};
        for (std::size_t c = 0; c < 3; ++c)
            ink[c] = std::lerp(fill.inks[below][c], fill.inks[below + 1][c],
                               static_cast<float>(place - static_cast<double>(below)));
        return ink;
    }
};

std::vector<DrawnBar> drawn_bars(const Annotations& annotations) {
    Marks marks;
    draw_legends(annotations, {0, 0, 900, 900}, Pen(annotations, 72, 12), marks);
    std::vector<DrawnBar> bars;
    double tick_height = 0;
    for (const Mark& mark : marks) {
        if (const auto* fill = std::get_if<FillMark>(&mark)) bars.push_back({*fill});
        if (const auto* line = std::get_if<LineMark>(&mark)) tick_height = line->points[0][1];
        const auto* text = std::get_if<TextMark>(&mark);
        if (text != nullptr && text->upwards) bars.back().label = text->text;
        if (text != nullptr && !text->upwards)
            bars.back().ticks.push_back({parse_number(text->text).value_or(std::nan("")), tick_height});
    }
    return bars;
}

/// A row of beads at a known place in the picture, whose data is placed there by a random scale, turn and
/// shift.
struct BeadRow {
    static constexpr int count = 7;
    Value::Table keys;
    std::string label;
    std::vector<double> values;
    bool logarithmic = false;

    static Vec2 place(int row, int k) { return {k - 3, 2 * row - 3}; }

    BeadRow(int row, Random& random) {
        const auto any = [&](double reach) { return random.uniform(-reach, reach); };
        label = std::array{"T", "T", "T", "p", "x", "z", "height"}[random.below(7)];
        Placement placement{Vec3(std::exp(any(2)), std::exp(any(2)), std::exp(any(2))),
                            Vec3(any(180), any(180), any(180)), Vec3(any(9), any(9), any(9))};
        if (label == "height") placement.rotate.head<2>().setZero();
        if (random.below(4) == 0) placement.scale.z() *= -1;
        const bool is_column = label == "T" || label == "p";
        logarithmic = is_column && random.below(4) == 0;
        const double low = logarithmic ? std::exp(any(3)) : any(100),
                     span = logarithmic ? 50 * low : std::exp(2 + any(2));
        std::string table = "x,y,z,T,p\n";
        for (int k = 0; k < count; ++k) {
            const Vec3 p = placement.transform().inverse() * Vec3(place(row, k).x(), place(row, k).y(), any(2));
            const double value = low + span * random.uniform();
            table += fmt::format("{},{},{},{},{}\n", p.x(), p.y(), p.z(), value, value);
            values.push_back(is_column ? value : label == "x" ? p.x() : p.z());
        }
        const std::array palettes{"viridis", "viridis",  "viridis", "coolwarm",
                                  "rdbu_r",  "twilight", "magma_r", "grays"};
        keys = {{"file", std::make_shared<const InputFile>("data.csv", table)},
                {"radius", 0.4 / placement.radius_scale()},
                {"scale", Value::list_of(placement.scale)},
                {"rotate", Value::list_of(placement.rotate)},
                {"translate", Value::list_of(placement.translate)},
                {"palette", palettes[random.below(palettes.size())]},
                {label == "height" ? "color_by" : "field", label}};
        if (logarithmic) keys.emplace_back("color_scale", "log");
        if (!is_column) return;
        if (random.below(4) == 0) keys.emplace_back("color_range", Value::List{low + span, low});
        if (random.below(3) == 0) keys.emplace_back("color_center", low + span * random.uniform(0.2, 0.8));
    }
};

}  // namespace

TEST_CASE("a point's colour, looked up in the bar that is drawn, gives its value in the data", "[slow]") {
    std::size_t shared = 0;
    for (int seed = 0; seed < 40; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        Scene scene;
        scene.set("legend", Value::Table());
        std::vector<BeadRow> rows;
        for (int row = 0; row <= seed % 4; ++row) scene.add("points", rows.emplace_back(row, random).keys);
        const PlanView view(scene);
        const std::vector<DrawnBar> bars = drawn_bars(annotations_in(scene));
        shared += rows.size() - bars.size();
        for (int row = 0; row <= seed % 4; ++row) {
            INFO("object " << row << ", by " << rows[row].label);
            // Its bar names it, or else is one that it shares with an earlier object.
            const std::vector<DrawnBar> own = drawn_bars(annotations_in(scene.with({{"legend.object", row}})));
            REQUIRE(own.size() == 1);
            const auto bar = std::ranges::find_if(bars, [&](const DrawnBar& each) {
                return each.label.starts_with(rows[row].label) && each.fill.inks == own[0].fill.inks &&
                       each.ticks == own[0].ticks;
            });
            REQUIRE(bar != bars.end());
            Session session;
            const GeometryArrays exported = geometry_arrays(scene, row, session);
            for (int k = 0; k < BeadRow::count; ++k) {
                const Ink wanted = bar->ink_at(rows[row].values[k], rows[row].logarithmic);
                // Off the bead's top, where a colour that went by the surface's height would differ.
                const Vec2 at = BeadRow::place(row, k) + Vec2(0.2, 0);
                for (int c = 0; c < 3; ++c) {
                    const auto seen =
                        static_cast<float>(view.at(at.x(), at.y(), std::string("albedo.") + "RGB"[c]));
                    CHECK(srgb_encode(seen) == Approx(wanted[c]).margin(0.012));
                    CHECK(exported.colors[3 * k + c] / 255.0 == Approx(wanted[c]).margin(0.012));
                }
            }
        }
    }
    CHECK(shared > 0);
}

TEST_CASE("a field and a height have the data's values, however the object is placed") {
    const std::array<double, 2> heights{0, 40};
    for (const char* type : {"object.0.type=points", "object.0.type=lines"}) {
        for (const char* by : {"object.0.field=z", "object.0.color_by=height"}) {
            const Scene scene = fault_data(
                "hill.csv", {type, by, "object.0.scale=[1,1,50]", "object.0.translate=[5,6,7]", "legend=true"});
            CHECK(annotations_in(scene).legends.at(0).range == heights);
            CHECK(objects_in(scene)[0]["color_range"] == heights);
        }
    }
    const Workspace workspace;
    write_file("wall.obj", "v 0 2 0\nv 1 2 0\nv 0 5 1\nf 1 2 3\n");
    const Scene wall =
        scene_of("wall.obj", {"object.0.type=mesh", "object.0.color_by=height", "object.0.scale=[1,7,1]",
                              "object.0.rotate=[90,0,0]", "object.0.translate=[0,0,9]", "legend=true"});
    CHECK(annotations_in(wall).legends.at(0).range[0] == Approx(2));
    CHECK(annotations_in(wall).legends.at(0).range[1] == Approx(5));
    Session session;
    const Scene sized =
        fault_data("hot.csv", {"object.0.radius_by=z", "object.0.radius=0.1", "object.0.scale=[1,0.125,8]"});
    CHECK(geometry_arrays(sized, 0, session).radii.at(0) == Approx(0.1));
}

TEST_CASE("one field in one palette has one range, and any other scale its own bar") {
    using Ranges = std::vector<std::array<double, 2>>;
    const auto ranges = [](const Words& sets) {
        Ranges all;
        for (const ColorKey& key : annotations_in(scene_of(fault_scene("two-objects-one-bar"), sets)).legends)
            all.push_back(key.range);
        return all;
    };
    CHECK(ranges({}) == Ranges{{0, 200}});
    CHECK(ranges({"object.1.palette=magma"}) == Ranges{{0, 10}, {100, 200}});
    CHECK(ranges({"object.1.field=x"}) == Ranges{{0, 10}, {0, 2}});
    CHECK(ranges({"object.0.color_range=[0,20]"}) == Ranges{{0, 20}, {100, 200}});
    CHECK(ranges({"object.1.palette=magma", "legend.object=1"}) == Ranges{{100, 200}});
    CHECK(ranges({"object.0.color_center=50", "object.1.color_center=50"}) == Ranges{{-100, 200}});
    CHECK(objects_in(scene_of(fault_scene("two-objects-one-bar"), {"legend=false"}))[1]["color_range"] ==
          std::array{100, 200});
    CHECK_HAS(refusal([&] {
                  ranges({"object.0.color_range=[0,20]", "object.0.color_center=20"});
              }),
              "must lie between");
}

TEST_CASE("each category has a colour and a swatch of its own") {
    const auto swatches = [](const Scene& scene) {
        ColorKey key = annotations_in(scene.with({{"legend", Value::Table()}})).legends.at(0);
        for (std::size_t a = 0; a < key.colors.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b)
                CHECK((oklab(key.colors[a]) - oklab(key.colors[b])).norm() > 0.05);
        }
        return key;
    };
    CHECK(swatches(fault_data("classes.csv", {"object.0.field=class", "object.0.color_by=category"}))
              .names.size() == 4);
    CHECK(swatches(fault_data("classes.csv", {"object.0.field=name"})).names.size() == 4);
    CHECK_HAS(refusal([&] {
                  swatches(fault_data("classes.csv", {"object.0.field=name", "object.0.color_by=data"}));
              }),
              "\"category\"");

    std::string many = "x,y,z,run\n";
    for (int k = 30; k > 0; --k) many += fmt::format("{},0,0,run {}\n", k, k);
    Scene scene;
    for (const std::string& table : {many, std::string("x,y,z,run\n0,1,0,run 10\n1,1,0,\n2,1,0,extra\n")})
        scene.add("points", {{"file", std::make_shared<const InputFile>("data.csv", table)}, {"field", "run"}});
    const ColorKey key = swatches(scene);
    REQUIRE(key.names.size() == 32);
    CHECK(Words{key.names[0], key.names[2], key.names[10], key.names[31]} ==
          Words{"extra", "run 2", "run 10", "missing"});
    Session session;
    const GeometryArrays second = geometry_arrays(scene, 1, session);
    for (const auto& [point, swatch] : {std::pair{0, 10}, {1, 31}, {2, 0}}) {
        for (int c = 0; c < 3; ++c)
            CHECK(second.colors[3 * point + c] == Approx(255 * ink_of(key.colors[swatch])[c]).margin(0.51));
    }
}

TEST_CASE("categories are never blended, along a line or over a face") {
    for (const char* type : {"lines", "mesh"}) {
        const std::string file =
            "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
            "property int kind\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n"
            "-4 -4 0 1\n4 -4 0 9\n-4 4 0 5\n3 0 1 2\n";
        Scene scene;
        scene.add(type, {{"file", std::make_shared<const InputFile>("data", file)},
                         {"color_by", "category"},
                         {"palette", Value::List{"black", "blue", "red"}}});
        if (type == std::string("lines")) scene.set("object.0.radius", 0.5);
        const PlanView view(scene);
        CHECK(view.red(-3, -3.8) == Approx(0).margin(0.01));
        CHECK(view.red(3, -3.8) == Approx(1).margin(0.01));
        // Only the pixel in which the colour changes holds some of each.
        int mixed = 0;
        for (int k = -30; k <= 30; ++k) mixed += std::abs(view.red(k / 10.0, -3.8) - 0.5) < 0.49 ? 1 : 0;
        CHECK(mixed <= 1);
    }
}

TEST_CASE("dates on a bar are round dates, at their own places") {
    const auto texts = [](double low, double high) {
        std::string all;
        for (const Tick& tick : ticks_of({"", {}, {}, {low, high}, false, true}, 4)) all += tick.text + "|";
        return all;
    };
    constexpr double day = 86400, new_year_2024 = 1704067200;
    CHECK(texts(new_year_2024 - day, new_year_2024 + 100 * day) == "2024-01|2024-02|2024-03|2024-04|");
    CHECK(texts(new_year_2024, new_year_2024 + day) ==
          "2024-01-01|2024-01-01 06:00|2024-01-01 12:00|2024-01-01 18:00|2024-01-02|");
    CHECK(texts(-1e9, new_year_2024) == "1940|1960|1980|2000|2020|");
    CHECK(ticks_of({"", {}, {}, {new_year_2024, new_year_2024 + 100 * day}, false, true}, 4)[2].share ==
          Approx(0.6));
}

TEST_CASE("a key that hides a material's colour is named, with the way to turn it off") {
    const Words small{"image.size=16x16", "image.samples=1"};
    const std::string warning = warnings_of("lorenz", small + Words{"object.0.material=gold"});
    CHECK_HAS(warning, "the colour of gold has no effect, because object.0.color_by wins");
    CHECK_HAS(warning, "object.0.color_by = \"none\"");
    CHECK(
        warnings_of("lorenz", small + Words{"object.0.material=gold", "object.0.color_by=none"}).find("wins") ==
        std::string::npos);
    CHECK(warnings_of("lorenz", small + Words{"object.0.material=porcelain"}).empty());
}

}  // namespace filigree::test
