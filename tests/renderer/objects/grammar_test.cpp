#include <nlohmann/json.hpp>

#include <set>

#include "primitives/io/models/lsystem_file.hpp"
#include "primitives/io/write/output_file.hpp"
#include "primitives/surface/chart.hpp"
#include "primitives/text/words.hpp"
#include "renderer/jobs/info.hpp"
#include "renderer/record/record.hpp"
#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

using Corners = std::vector<Vec2>;

const std::string any_curves = "[[object]]\ntype = \"curves\"\n";

nlohmann::json curve_facts(const std::string& keys, const Words& sets = {}) {
    Session session;
    return nlohmann::json::parse(
        describe_scene(scene_of(any_curves + keys, sets), true, session))["objects"][0];
}

PlaneCurve drawn_entry(const std::string& text, int order = 0) {
    const TextFile file("test.l", text);
    return grammar_curve(read_lsystem(file, find_entry(file, lsystem_entries(file), "")), order);
}

/// The direction of each step, in whole degrees.
std::vector<long> headings_of(const PlaneCurve& curve) {
    std::vector<long> headings;
    for (std::size_t i = 0; i < curve.points.size(); ++i) {
        if (!curve.is_step(i)) continue;
        const Vec2 step = curve.points[i + 1] - curve.points[i];
        headings.push_back((std::lround(std::atan2(step.y(), step.x()) * 180 / pi) + 360) % 360);
    }
    return headings;
}

}  // namespace

TEST_CASE("the named curves have their known counts and lengths, and fill their grids") {
    for (const auto& [name, order, steps, cells] :
         std::vector<std::tuple<std::string, int, std::size_t, int>>{{"peano", 2, 80, 9},
                                                                     {"moore", 2, 64, 8},
                                                                     {"hilbert-3d", 3, 511, 8},
                                                                     {"gosper", 3, 343, 0},
                                                                     {"dragon", 9, 512, 0},
                                                                     {"koch", 4, 256, 0}}) {
        INFO(name);
        const Grammar& grammar = named_grammars().at(name);
        const PlaneCurve curve = grammar_curve(grammar, order);
        CHECK(curve.steps() == steps);
        CHECK(grammar_size(grammar, order).steps == steps);
        REQUIRE(curve.strands.size() == 1);
        CHECK(curve.strands[0].closed == (name == "moore"));
        Box box;
        std::set<std::array<long, 3>> visited;
        for (std::size_t i = 0; i < curve.points.size(); ++i) {
            const Vec3 p(curve.points[i].x(), curve.points[i].y(),
                         curve.heights.empty() ? 0 : curve.heights[i]);
            box.extend(p);
            const Vec3 cell = (p + Vec3::Ones()) * (cells - 1) / 2;
            visited.insert({std::lround(cell.x()), std::lround(cell.y()), std::lround(cell.z())});
        }
        CHECK(box.center().norm() < 1e-12);
        CHECK(box.sizes().maxCoeff() == Approx(2));
        if (cells > 0) CHECK(visited.size() == std::pow(cells, curve.heights.empty() ? 2 : 3));
    }
    CHECK(curve_facts("curve = \"koch\"\norders = [0, 3]\n")["length"] ==
          Approx(2 * (1 + 4.0 / 3 + 16.0 / 9 + 64.0 / 27)));
    CHECK(curve_facts("curve = \"hilbert-3d\"\norders = 2\nscale = 3\n")["length"] == Approx(126));
    CHECK_HAS(refusal([] { curve_facts("curve = \"hilbert-3d\"\nsurface = \"torus\"\n"); }),
              "takes no 'surface'");
}

TEST_CASE("a typed grammar's turtle starts along +X, turns to +Y, moves, branches and leaves the plane") {
    const auto drawn = [](const char* axiom, const char* draws = "") {
        return grammar_curve({turtle_commands(axiom, 90, draws), {}}, 0);
    };
    CHECK(drawn("FF+F").points == Corners{{-1, -0.5}, {0, -0.5}, {1, -0.5}, {1, 0.5}});
    CHECK(headings_of(drawn("A-b|F X", "A b")) == std::vector<long>{0, 270, 90});
    CHECK(drawn("FfF").pieces == 2);
    const PlaneCurve cross = drawn("[F][+F[+F]F][-F]");
    CHECK(cross.pieces == 1);
    CHECK(cross.steps() == 5);
    CHECK(drawn("F&F").heights == std::vector{1.0, 1.0, -1.0});
    CHECK(drawn("F/+F").heights == std::vector{-1.0, -1.0, 1.0});
    CHECK(drawn("F&^+F").heights.empty());

    const nlohmann::json koch = curve_facts("curve = \"koch\"\nsurface = \"torus\"\n");
    for (const char* rules :
         {R"({F = "F+F--F+F"})", R"("F -> F+F−−F+F")", R"(["F=F + F - - F + F", "f = ff"])"})
        CHECK(curve_facts(fmt::format(
                  "curve = {{axiom = \"F\", angle = 60, rules = {}}}\nsurface = \"torus\"\n", rules)) == koch);
    const std::string plant =
        "curve = {axiom = \"X\", angle = 25, rules = {X = \"F[+X]F[-X]+X\", F = \"FF\"}}\norders = [0, 3]\n";
    CHECK(curve_facts(plant)["strands"] == 3);
    CHECK(curve_facts(plant)["steps"] == 2 + 10 + 38);
}

TEST_CASE("a bad grammar or formula is refused with its place and cause") {
    for (const auto& [keys, cause] : std::vector<std::pair<std::string, std::string>>{
             {"curve = {axiom = \"F\", rules = {F = \"FFFFFFFFFF\"}}\norders = 60", "1e+60 steps"},
             {"curve = {axiom = \"FX\", rules = {X = \"XXXX\"}}\norders = 40", "symbols"},
             {"curve = {axiom = \"A\", rules = {A = \"A+B\"}}", "draws nothing"},
             {"curve = {axiom = \"F\", rules = {F = \"F[+F\"}}",
              "scene.toml:3: object.0.curve.rules.F: in 'F[+F', a [ is not closed"},
             {"curve = {axiom = \"F\", rules = {FF = \"F\"}}", "one symbol"},
             {"curve = {rules = {F = \"F\"}}", "'axiom'"},
             {"orders = 13", "from 1 to 12"},
             {"surface = {x = \"u\", y = \"v\"}", "each of x, y and z"},
             {"surface = {x = \"u\", y = \"v\", z = \"system(1)\"}", "arithmetic knows no 'system'"},
             {"surface = {x = \"u\", y = \"v\", z = \"u && v\"}", "&"},
             {"surface = {x = \"u\", y = \"v\", z = \"sqrt(u + v + 1.5)\"}",
              "scene.toml:3: the surface's z = 'sqrt(u + v + 1.5)' is undefined at u = -1, v = -1"},
             {"surface = {x = \"u\", y = \"v\", z = \"1 / u\"}", "is infinite at u = 0"},
             {"surface = {x = \"u\", y = \"v\", z = \"1 / (v - 0.3)\"}", "v = 0.3"},
             {"surface = {x = \"u\", y = \"v\", z = \"tan(pi * u)\"}", "grows without bound"},
             {"surface = {x = \"u\", y = 0, z = 0}", "no area"},
             {"backing = \"sliver\"", "did you mean 'silver'"}}) {
        CHECK_HAS(refusal([&, &typed = keys] { curve_facts(typed); }), cause);
    }
}

TEST_CASE("the sphere keeps areas, and typed surfaces measure as the named ones do") {
    const Chart sphere = surface_charts("sphere")[0];
    for (const Vec2& at : {Vec2(0.1, 0.3), Vec2(-0.8, 0.7), Vec2(0.45, -0.9), Vec2(-0.2, -0.6)}) {
        CHECK(sphere(at).norm() == Approx(1));
        CHECK(area_element(sphere, at) == Approx(pi));
    }
    const nlohmann::json whole =
        curve_facts("surface = \"sphere\"\ncurve = \"gosper\"\norders = 2\nradius = 0.005\n");
    CHECK(whole["area"] == Approx(4 * pi).epsilon(1e-4));
    CHECK(whole["coverage"] == Approx(whole["fill_rate"].get<double>()).epsilon(0.04));
    const Chart mobius = surface_charts("mobius")[0];
    CHECK(mobius({1, 0.7}).isApprox(mobius({-1, -0.7})));
    const nlohmann::json named = curve_facts("surface = \"cylinder\"\n");
    const nlohmann::json typed =
        curve_facts("surface = {x = \"sin(pi * u)\", y = \"v\", z = \"cos(pi * U)\"}\n");
    for (const char* fact : {"area", "length", "fill_rate", "coverage"})
        CHECK(typed[fact] == Approx(named[fact].get<double>()).epsilon(1e-4));
    CHECK(curve_facts(
              "surface = {x = \"u\", y = \"v\", z = \"abs(u - 0.5) + exp(-900 * (v - 2)^2)\"}\n")["area"] ==
          Approx(4 * std::sqrt(2)));
}

TEST_CASE("a backing is the surface itself, in its own material, and part of its object") {
    const std::string ball =
        any_curves +
        "surface = \"sphere\"\norders = 1\nscale = 4\nradius = 0.02\ncolor = \"black\"\nbacking = \"Paper\"\n";
    const PlanView view(ball + "[[object]]\ntype = \"floor\"\nheight = -5\n");
    CHECK(view.warnings.empty());
    CHECK(view.height(1, 0.5) == Approx(std::sqrt(16 - 1.25)).epsilon(1e-3));
    CHECK(view.at(1, 0.5, "albedo.R") == Approx(0.8));
    CHECK(view.at(1, 0.5, "id") == 1);
    CHECK(view.at(5, 5, "id") == 2);
    CHECK_HAS(film_difference(scene_record(describe(ball)),
                              scene_record(describe(ball, {"materials.paper.color=0.5"}))),
              "paper.color");
}

TEST_CASE("an .l file has Fractint's meanings") {
    using Headings = std::vector<long>;
    CHECK(headings_of(drawn_entry("a { ; F\n ANGLE=6\n axiom f+F!+f|f\n}")) == Headings{0, 60, 0, 180});
    CHECK(headings_of(drawn_entry("a { Angle 5 Axiom F|F }")) == Headings{0, 216});
    CHECK(headings_of(drawn_entry("{ a remark }\na {\nAngle 4\nAxiom +D\\30D!\\10.5\\9.5D/5M[+G]F+F\n}")) ==
          Headings{0, 30, 10, 90, 0});
    CHECK(headings_of(drawn_entry("a {\nangle 4\naxiom xgf\nx=+d\nX=-d\nf=\nd=f\n}", 2)) == Headings{90, 0});
    const PlaneCurve scaled = drawn_entry("a {\nangle 4\naxiom F@3F@IQ9[@0.5]G@qi4@2F\n}");
    REQUIRE(scaled.points.size() == 5);
    for (int k = 0; k < 5; ++k)
        CHECK(3 * (scaled.points[k].x() + 1) == Approx(std::array{0, 1, 4, 5, 6}[k]).margin(1e-9));
    const PlaneCurve tinted = drawn_entry("a {\nangle 4\naxiom c2f<3f[>1+f]f|c9f\n}");
    std::multiset<std::uint32_t> tints;
    for (const Strand& strand : tinted.strands) tints.insert(strand.tint);
    CHECK(tints == std::multiset<std::uint32_t>{2, 4, 5, 9});
    CHECK_HAS(refusal([] { drawn_entry("a {\nangle 4\naxiom f\nff=f\n}"); }), "test.l:4: expected Angle");
    CHECK_HAS(refusal([] { drawn_entry("a {\nangle 4\naxiom f\n+=f\n}"); }), "cannot have a rule");
    CHECK_HAS(refusal([] { drawn_entry("a {\naxiom f+f\n}"); }), "no Angle");
    CHECK_HAS(refusal([] { drawn_entry("a {\nangle 4\naxiom f+f\nf=f"); }), "closing brace");
}

TEST_CASE("a branch of an .l file lies within one rule") {
    using Headings = std::vector<long>;
    const auto headings = [](const std::string& lines) {
        return headings_of(drawn_entry("a {\nangle 4\n" + lines + "\n}", 1));
    };
    CHECK(headings("axiom x+f\nx=f]-f") == Headings{0, 90});
    CHECK(headings("axiom x+f\nx=f]\nx=-f") == Headings{0, 90});
    CHECK(headings("axiom f+f]+f") == Headings{0, 90});
    CHECK(headings("axiom [x+f]\nx=f]-f") == Headings{0, 90});
    CHECK(headings("axiom fx-f\nx=[+") == Headings{0, 270});
}

TEST_CASE("brackets that hold a number are refused, where it would be ignored") {
    for (const char* text : {"F(x*0.5)", "F(1,)", "A(3 3)F", "F[(2)F]"}) {
        INFO(text);
        for (const char* keys :
             {"axiom = '%'", "axiom = 'X', rules = {X = '%'}", "axiom = 'X', rules = 'X=%'"}) {
            const std::string message =
                refusal([&] { curve_facts("curve = {" + replace_all(keys, "%", text) + "}\n"); });
            CHECK_HAS(message, "scene.toml:3:");
        }
    }
    CHECK(curve_facts("curve = {axiom = '(F1)[7]F()', rules = {1 = '+', 7 = 'F'}}\norders = 1\n")["steps"] ==
          3);
    for (const std::string line : {"axiom F(2)", "x=f+(90)f", "x=f@(0.5)f", "x=D (3)"})
        CHECK_HAS(refusal([&] { drawn_entry("a {\nangle 4\naxiom x\n" + line + "\n}"); }),
                  "test.l:4: the number in");
    CHECK(drawn_entry("a {\nangle 4\naxiom F[+A(4)]F ; F(2)\n}").steps() == 2);
}

TEST_CASE("a changed .l file is known by its record") {
    const Workspace workspace;
    const auto record_with = [](const char* axiom) {
        write_file("a.l", fmt::format("a {{ angle 4 axiom {} }}", axiom));
        return scene_record(Scene(SceneRequest{"a.l"}).describe());
    };
    CHECK_HAS(film_difference(record_with("f+f"), record_with("f-f")), "has changed");
}

TEST_CASE("every entry of the public .l files is drawn as a bare model", "[slow]") {
    const auto folder = public_data();
    if (!folder) return;
    const auto measured = nlohmann::json::parse(bytes_of(*folder / "measured.json"));
    for (const std::string& name : names_in(*folder / "lsystems")) {
        const TextFile file = read_text(*folder / "lsystems" / name);
        const std::vector<FractintEntry> entries = lsystem_entries(file);
        CHECK(entries.size() == measured["lsystems/" + name]["entries"].get<std::size_t>());
        for (const FractintEntry& entry : entries) {
            INFO(entry.name);
            Session session;
            session.warn = [](const std::string& message) { FAIL_CHECK(message); };
            const Scene scene(
                {file.name(),
                 {{"image.size", "160x120"}, {"image.samples", "1"}, {"image.transparent", "true"}},
                 entry.name});
            CHECK(mean_of(render(scene.describe(), session), 3) > 1e-3);
        }
    }
}

}  // namespace filigree::test
