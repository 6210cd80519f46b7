// Graph-directed systems and kept iterations.
#include <complex>
#include <nlohmann/json.hpp>
#include "renderer/jobs/info.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/pictures.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

nlohmann::json first_object(const std::string& scene, const Words& sets = {}) {
    Session session;
    return nlohmann::json::parse(describe_scene(scene_of(scene, sets), true, session, true))["objects"][0];
}

const Words seen_from_above{
    "image.size=[96,96]", "image.samples=4", "image.transparent=true", "image.integrator=preview",
    "camera={position=[0.2,0,9],look_at=[0.2,0,0],up=[0,1,0],type=\"orthographic\",height=4}"};

double area_from_above(const std::string& scene, const Words& sets) {
    return 16 * mean_of(render(scene, seen_from_above + sets), 3);
}

TEST_CASE("graph-directed systems have their published dimensions and counts") {
    CHECK(first_object("rauzy")["dimension"].get<double>() == Approx(2).margin(1e-5));
    CHECK(first_object("twindragon")["dimension"].get<double>() == Approx(1.523627).margin(1e-6));
    // The counts of Rauzy's tile are the Tribonacci numbers.
    CHECK(first_object("rauzy", {"object.0.iterations=6", "object.0.show=A"})["points"] == 57);
    CHECK(first_object("rauzy", {"object.0.iterations=6", "object.0.start=hull"})["pieces"] == 105);
    const std::string fed =
        "[[object]]\ntype = 'ifs'\nmaps = "
        "[{from='a',to='a',scale='1/3'},{from='a',to='a',scale='1/3',translate=[1,0]},"
        "{from='a',to='b',scale=2},{from='b',to='b',scale=0.5},{from='b',to='b',scale=0.5,translate=[0,1]}]\n";
    CHECK(first_object(fed, {"object.0.show=a"})["dimension"].get<double>() ==
          Approx(std::log(2) / std::log(3)));
    CHECK(first_object(fed, {"object.0.show=b"})["dimension"].get<double>() == Approx(1));
}

TEST_CASE("every way of drawing Rauzy's tile gives its area") {
    // The tile is a fundamental domain of the lattice of 2 − α and 2 + α − α², and B is |α|⁴ of it.
    const std::complex<double> alpha(-0.419643, 0.606291);
    const double whole = std::abs(std::imag(std::conj(2.0 - alpha) * (2.0 + alpha - alpha * alpha)));
    for (const Words& mode : std::vector<Words>{{},
                                                {"object.0.iterations=limit"},
                                                {"object.0.iterations=19", "object.0.storage=descended"},
                                                {"object.0.method=chaos", "object.0.points=200000"},
                                                {"object.0.start=hull", "object.0.iterations=16"},
                                                {"object.0.start=box", "object.0.iterations=22"},
                                                {"object.0.start=hull", "object.0.iterations=limit"}}) {
        INFO((mode.empty() ? "" : mode.back()));
        CHECK(area_from_above("rauzy", mode) == Approx(whole).epsilon(0.01));
        CHECK(area_from_above("rauzy", mode + Words{"object.0.show=B"}) ==
              Approx(whole * square(std::norm(alpha))).epsilon(0.02));
    }
}

TEST_CASE("descended pieces are the stored ones, with sets and with kept iterations") {
    for (const auto& [scene, sets] : std::vector<std::pair<std::string, Words>>{
             {"twindragon", {"object.0.iterations=7"}},
             {"twindragon",
              {"object.0.iterations=7", "object.0.start=hull", "object.0.show=east,north,west,south",
               "object.0.color_by=none"}},
             {"sphereflake", {"object.0.iterations=2"}},
             {"pythagoras", {"object.0.iterations=6", "object.0.scale=0.4"}}}) {
        INFO(scene);
        const Image stored = render(scene, seen_from_above + sets + Words{"object.0.storage=stored"});
        CHECK(mean_of(stored, 3) > 0.01);
        CHECK(squared_error(
                  stored, render(scene, seen_from_above + sets + Words{"object.0.storage=descended"})) < 1e-5);
    }
}

TEST_CASE("kept iterations are all drawn, in the bounds that they are given") {
    CHECK(first_object("sphereflake", {"object.0.iterations=4"})["pieces"] == 7381);
    // Each iteration of Pythagoras' tree has the area of the first square, and the first four do not overlap.
    CHECK(area_from_above("pythagoras", {"object.0.iterations=3", "object.0.scale=0.4"}) ==
          Approx(4 * 0.16).epsilon(0.02));
    const nlohmann::json deep = first_object("sphereflake", {"object.0.iterations=14"});
    CHECK(deep["storage"] == "descended");
    CHECK(deep["memory_bytes"] < 2e7);
}

TEST_CASE("faults in a graph-directed system are refused") {
    const auto fault = [](const std::string& keys) {
        return refusal([&] { first_object("[[object]]\ntype = 'ifs'\n" + keys); });
    };
    CHECK_HAS(fault("maps = [{from='a',to='b',scale=0.5},{from='b',to='b',scale=0.5}]"),
              "no map reaches the set 'a'");
    CHECK_HAS(fault("maps = [{from='a',to='a',scale=0.5},{scale=0.5}]"), "needs a 'from' and a 'to'");
    CHECK_HAS(fault("maps = [{from='a',to='b',scale=0.5},{from='b',to='a',scale=2.5}]"), "must contract");
    CHECK_HAS(fault("maps = [{from='left',to='left',scale=0.5}]\nshow = ['lef']"), "left");
    CHECK_HAS(fault("maps = [{scale=0.5},{scale=0.5,translate=[1,0]}]\nkeep = true"), "needs a solid 'start'");
}

}  // namespace
}  // namespace filigree::test
