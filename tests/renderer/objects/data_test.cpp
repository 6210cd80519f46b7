#include <nlohmann/json.hpp>

#include "primitives/base/random.hpp"
#include "primitives/curve/strands.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/api/geometry_arrays.hpp"
#include "renderer/jobs/export.hpp"
#include "renderer/jobs/info.hpp"
#include "renderer/shapes/round_cone.hpp"
#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

Scene scene_of_data(const std::string& type, const std::string& content, Value::Table keys) {
    Scene scene;
    keys.emplace_back("file", std::make_shared<const InputFile>("data", content));
    scene.add(type, std::move(keys));
    return scene;
}

struct DataView : PlanView {
    DataView(const std::string& type, const std::string& content, Value::Table keys = {})
        : PlanView(scene_of_data(type, content, std::move(keys))) {}
};

const std::pair<std::string, Value> grey_ramp{"palette", Value::List{"black", "white"}};

Approx near_level(double value) {
    return Approx(value).margin(0.012);
}

nlohmann::json facts_of(const SceneRequest& request) {
    Session session;
    return nlohmann::json::parse(describe_scene(Scene(request), true, session))["objects"][0];
}

void export_bare(const SceneRequest& request, const std::string& output) {
    Session session;
    export_scene({Scene(request), {output}}, session);
}

std::string random_cloud(int count, const Vec3& middle) {
    Random random(3);
    std::string text;
    for (int i = 0; i < count; ++i)
        text += fmt::format("{} {} {}\n", middle.x() + random.uniform(-1, 1),
                            middle.y() + random.uniform(-1, 1), middle.z() + random.uniform(-1, 1));
    return text;
}

}  // namespace

TEST_CASE("points lie where the file says, with its colours and the radii asked for") {
    const std::string table = "x,y,z,red,green,blue,size\n-2,0,1,255,0,0,1\n2,1,0,128,0,255,2\n";
    const DataView view("points", table, {{"radius", 0.5}, {"radius_by", "size"}});
    CHECK(view.warnings.empty());
    CHECK(view.height(-2, 0) == Approx(1.5));
    CHECK(view.height(2, 1) == Approx(1));
    CHECK(view.area() == Approx(pi * 1.25).epsilon(0.01));
    CHECK(view.red(-2, 0) == near_level(1));
    CHECK(view.red(2, 1) == near_level(128 / 255.0));
    CHECK(DataView("points", table, {{"radius", 1}, {"color", "#404040"}}).red(-2, 0) ==
          near_level(64 / 255.0));
    CHECK(DataView("points", table, {{"radius", 1}, {"color_by", "none"}, {"material", "paper"}})
              .at(2, 1, "albedo.G") == Approx(0.8));
    CHECK(DataView("points", table, {{"radius", 1}, {"columns", Value::List{"y", 0}}}).height(1, 2) ==
          Approx(1));

    const DataView discs("points", "x y z nx ny nz\n0 0 0 0.6 0 0.8\n", {{"radius", 3}, {"shape", "disc"}});
    CHECK(discs.area() == Approx(0.8 * 9 * pi).epsilon(0.01));
    CHECK(discs.height(2, 0) == Approx(-1.5).epsilon(1e-3));
}

TEST_CASE("a column runs through the palette, by its range and scale") {
    const std::string table = "x,y,z,heat\n-3,0,0,1\n-1,0,0,10\n1,0,0,100\n3,0,0,nan\n";
    const auto view = [&](Value::Table keys) {
        keys.insert(keys.end(), {{"radius", 0.5}, {"color_by", "data"}, grey_ramp});
        return DataView("points", table, keys);
    };
    const DataView linear = view({{"field", "heat"}});
    CHECK(linear.share(-3, 0) == near_level(0));
    CHECK(linear.share(-1, 0) == near_level(9.0 / 99));
    CHECK(linear.share(1, 0) == near_level(1));
    CHECK(linear.red(3, 0) == near_level(0.5));
    CHECK(view({{"field", 3}, {"color_scale", "log"}}).share(-1, 0) == near_level(0.5));
    const DataView ranged = view({{"color_range", Value::List{-20, 20}}});
    CHECK(ranged.share(-1, 0) == near_level(0.75));
    CHECK(ranged.share(1, 0) == near_level(1));
    CHECK(view({{"field", "z"}}).share(1, 0) == near_level(0.5));
    CHECK_HAS(view({{"field", "x"}, {"color_scale", "log"}}).warnings,
              "2 of the values in 'x' are not above 0");
    CHECK_HAS(refusal([&] { view({{"field", "haet"}}); }), "did you mean 'heat'");
    CHECK_HAS(refusal([&] { view({{"color_range", Value::List{0, 1}}, {"color_scale", "log"}}); }), "above 0");
    CHECK_HAS(refusal([&] { DataView("points", table, {{"color_by", "file"}}); }), "has no colours");
    CHECK_HAS(DataView("points", table, {{"color_scale", "log"}}).warnings, "color_scale has no effect");
}

TEST_CASE("colours vary smoothly along lines and over meshes") {
    const std::string path = "x,y,z,heat\n-4,0,0,0\n4,0,0,8\n4,2,0,0\n";
    const DataView by_data("lines", path, {{"radius", 0.3}, {"field", "heat"}, grey_ramp});
    const DataView along("lines", path, {{"radius", 0.3}, {"color_by", "along"}, grey_ramp});
    for (const double x : {-3.0, 0.0, 2.0}) {
        CHECK(by_data.share(x, 0) == near_level((x + 4) / 8));
        CHECK(along.share(x, 0) == near_level((x + 4) / 10));
    }
    CHECK(by_data.area() + 4 < DataView("lines", path, {{"radius", 0.3}, {"closed", true}}).area());
    // A fork's arms go on from where they part.
    const DataView fork("lines", "v -4 0 0\nv 0 0 0\nv 0 4 0\nv 2 0 0\nl 2 4\nl 3 2\nl 1 2\n",
                        {{"radius", 0.3}, {"color_by", "along"}, grey_ramp});
    CHECK(fork.share(1, 0) == near_level(5.0 / 8));
    CHECK(fork.share(0, 3) == near_level(7.0 / 8));

    const std::string triangle = "v -4 -4 0 0 0 0\nv 4 -4 0 1 0 0\nv -4 4 0 0 0 1\nf 1 2 3\n";
    CHECK(DataView("mesh", triangle).red(-2, 0) == near_level(0.25));
    CHECK(DataView("mesh", triangle, {{"field", "y"}, grey_ramp}).share(-3, 2) == near_level(0.75));
    CHECK(DataView("mesh", "OFF\n3 1 0\n-4 -4 0\n4 -4 0\n-4 4 0\n3 0 1 2 51 0 0\n").red(-1, -1) ==
          near_level(0.2));
}

TEST_CASE("a line whose radius varies is the hull of its balls") {
    const DataView view("lines", "x,y,z,radius\n-3,0,0,0.5\n2,0,0,2\n");
    const double sine = 1.5 / 5, cosine = std::sqrt(1 - sine * sine);
    CHECK(view.height(0, 0) == Approx((0.5 + 3 * sine) / cosine).epsilon(1e-4));
    CHECK(view.at(0, 0, "normal.X") == Approx(-sine).margin(2e-3));
    CHECK(view.area() ==
          Approx(2.5 * 5 * cosine + 4 * (pi - std::acos(sine)) + 0.25 * std::acos(sine)).epsilon(0.01));

    Random random(5);
    const auto any_point = [&] {
        return Vec3(random.uniform(-2, 2), random.uniform(-2, 2), random.uniform(-2, 2));
    };
    for (int trial = 0; trial < 300; ++trial) {
        const Ball from = LocalSpace().ball(any_point(), random.uniform(0.1, 2));
        const RoundCone cone(
            from, LocalSpace().ball(any_point(), trial % 3 == 0 ? from.radius : random.uniform(0.1, 2)));
        const Vec3 origin = 3 * any_point(), direction = (any_point() - origin).normalized();
        Interval swept;
        for (int k = 0; k <= 4000; ++k) {
            const Interval ball =
                sphere_interval(origin, direction, cone.centre_at(k / 4000.0), cone.radius_at(k / 4000.0));
            swept = {std::min(swept.enter, ball.enter), std::max(swept.leave, ball.leave)};
        }
        const Interval span = cone.span(origin, direction);
        REQUIRE(span.empty() == swept.empty());
        if (!span.empty())
            CHECK(std::abs(span.enter - swept.enter) + std::abs(span.leave - swept.leave) < 1e-4);
        if (cone.side_area() == 0) continue;
        const Vec3 point = cone.side_point({random.uniform(), random.uniform()}).first;
        const double t = cone.nearest(point);
        CHECK((point - cone.centre_at(t)).norm() == Approx(cone.radius_at(t)));
    }
}

TEST_CASE("smooth shading rounds a mesh's gentle edges, and keeps its sharp ones") {
    const auto roof = [](double drop) {
        return fmt::format(
            "v 0 -4 0\nv 0 4 0\nv 4 4 {0}\nv 4 -4 {0}\nv -4 4 {0}\nv -4 -4 {0}\nf 1 4 3 2\nf 1 2 5 6\n", -drop);
    };
    const double flat = 1 / std::hypot(1, 4);
    CHECK(DataView("mesh", roof(1)).at(2, 0, "normal.X") == Approx(flat).margin(1e-3));
    CHECK(DataView("mesh", roof(1), {{"normals", "surface"}}).at(2, 0, "normal.X") ==
          Approx(flat / 2).margin(5e-3));
    CHECK(DataView("mesh", roof(4), {{"normals", "surface"}}).at(2, 0, "normal.X") ==
          Approx(std::sqrt(0.5)).margin(1e-3));
}

TEST_CASE("far outliers and survey coordinates leave the picture as it was") {
    const Workspace workspace;
    const auto picture = [](const std::string& text, const char* type) {
        write_file("data.xyz", text);
        return render(fs::absolute("data.xyz").string(),
                      {"image.size=[60,48]", "image.samples=16", "image.transparent=true",
                       "image.integrator=preview", fmt::format("object.0.type={}", type)});
    };
    for (const char* type : {"points", "lines"}) {
        INFO(type);
        const Image plain = picture(random_cloud(300, Vec3::Zero()), type);
        CHECK(mean_of(plain, 3) > 0.05);
        CHECK(squared_error(picture(random_cloud(300, {665171, 5648340, 240}), type), plain) < 1e-5);
        for (const char* strays : {"900 0 0\n-50 700 3\n", "1e9 -1e9 0\n-3e28 1 1\n"})
            CHECK(mean_of(picture(random_cloud(300, Vec3::Zero()) + strays, type), 3) ==
                  Approx(mean_of(plain, 3)).epsilon(0.15));
    }
}

TEST_CASE("a periodic orbit gets a stroke that prints, and data in unlike units gets advice") {
    std::string orbit, series;
    for (int i = 0; i < 20000; ++i)
        orbit += fmt::format("{} {}\n", 3 * std::cos(i * 0.05), 3 * std::sin(i * 0.05));
    for (int i = 0; i < 2000; ++i) series += fmt::format("{} {}\n", i, i % 2);
    CHECK(DataView("lines", orbit).area() > 6 * pi * 0.06);
    CHECK(DataView("points", orbit).area() > 6 * pi * 0.02);
    CHECK_HAS(DataView("lines", series).warnings, "1,999 times as long as it is wide");
}

TEST_CASE("thinning keeps an orbit's shape, however often it is gone round") {
    Yarn yarn;
    for (int i = 0; i < 200'000; ++i)
        yarn.vertices.push_back(
            LocalSpace().ball({100 * std::cos(i * 0.0031), 100 * std::sin(i * 0.0031), 0}, 4));
    yarn.straight.assign(yarn.vertices.size(), 0);
    yarn.strands.push_back({0, 200'000});
    const Yarn kept = thinned(yarn);
    CHECK(kept.segment_count() < 3000);
    for (std::size_t i = 0; i < yarn.vertices.size(); i += 997) {
        double nearest = infinity;
        for (const Strand& strand : kept.strands) {
            for (std::uint32_t k = strand.first + 1; k < strand.first + strand.count; ++k)
                nearest = std::min(nearest,
                                   distance_to_segment(yarn.vertices[i].centre(), kept.vertices[k - 1].centre(),
                                                       kept.vertices[k].centre()));
        }
        CHECK(nearest < 0.2);
    }
}

TEST_CASE("a bare file becomes what it holds, and its export reads back the same") {
    const Workspace workspace;
    write_file("survey.csv",
               "east;north;z;red;green;blue\n665171,25;5648340,125;1;255;0;7\n665172,5;5648341,25;2;1;200;3\n");
    write_file("tree.obj", "v 0 0 0\nv 0 3 0\nv 0 3 4\nv 1 3 0\nv 5 5 5\nv 5 5 7\nl 2 4\nl 5 6\nl 1 2 3\n");
    write_file("quad.off", "OFF\n4 1 0\n0 0 0\n1 0 1\n1 3 1\n0 3 0\n4 0 1 2 3\n");
    CHECK(facts_of({"survey.csv"})["fields"] == nlohmann::json{"east", "north", "z", "red", "green", "blue"});
    CHECK(facts_of({"survey.csv", {{"object.0.type", "lines"}}})["length"] ==
          Approx(std::hypot(1.25, 1.125, 1)));
    const nlohmann::json tree = facts_of({"tree.obj"});
    CHECK(tree["type"] == "lines");
    CHECK(tree["strands"] == 2);
    CHECK(tree["segments"] == 4);
    CHECK(tree["length"] == Approx(10));
    CHECK(facts_of({"quad.off"})["triangles"] == 2);
    CHECK(facts_of({"quad.off"})["bounds"][1] == nlohmann::json{1, 3, 1});
    CHECK(facts_of({"hilbert"})["strands"] == 5);
    for (const char* name : {"survey.csv", "tree.obj", "quad.off"}) {
        INFO(name);
        export_bare({name}, "again.ply");
        const nlohmann::json before = facts_of({name}), after = facts_of({"again.ply"});
        for (const char* fact : {"type", "points", "segments", "strands", "triangles"})
            CHECK(before.value(fact, nlohmann::json()) == after.value(fact, nlohmann::json()));
        for (int k = 0; k < 6; ++k)
            CHECK(std::abs(before["bounds"][k / 3][k % 3].get<double>() -
                           after["bounds"][k / 3][k % 3].get<double>()) < 1e-5);
        Session session;
        CHECK(geometry_arrays(Scene({name}), 0, session).colors ==
              geometry_arrays(Scene({"again.ply"}), 0, session).colors);
    }
}

TEST_CASE("every public file of data is drawn, with the measured counts and bounds") {
    const auto folder = public_data();
    if (!folder) return;
    const auto all = nlohmann::json::parse(bytes_of(*folder / "measured.json"));
    for (const std::string group : {"points", "lines", "meshes"}) {
        for (const std::string& name : names_in(*folder / group)) {
            INFO(name);
            const nlohmann::json& measured = all.at(fmt::format("{}/{}", group, name));
            SceneRequest request{(*folder / group / name).string()};
            if (group == "meshes" && name.ends_with(".obj"))
                request = {request.input, {{"object.0.type", "mesh"}}, "", 'z'};
            if (measured.contains("columns")) request.overrides.push_back({"object.0.columns", "[1,2,3]"});
            const nlohmann::json facts = facts_of(request);
            for (const char* count : {"points", "segments", "strands", "triangles"}) {
                if (measured.contains(count)) CHECK(facts[count] == measured[count]);
            }
            for (int axis = 0; axis < 3; ++axis) {
                const double low = measured["min"][axis], high = measured["max"][axis],
                             radius = facts.value("radius", 0.0);
                CHECK(std::abs(facts["bounds"][0][axis].get<double>() + radius - low) < 1e-4 * (high - low));
                CHECK(std::abs(facts["bounds"][1][axis].get<double>() - radius - high) < 1e-4 * (high - low));
            }
            Session session;
            session.warn = [](const std::string& message) { FAIL_CHECK(message); };
            const Scene small = Scene(request).with(
                {{"image.size", "80x60"}, {"image.samples", 2}, {"image.transparent", true}});
            CHECK(mean_of(render(small.describe(), session), 3) > 0.005);
        }
    }
}

}  // namespace filigree::test
