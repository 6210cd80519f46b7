// `filigree-bench raster`, from the command line to its files.
#include <nlohmann/json.hpp>

#include "primitives/io/write/output_file.hpp"
#include "renderer/image/image_file.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::test {
namespace {

Words raster(const Words& arguments) {
    return program("filigree-bench",
                   Words{"raster", "-o", "out", "--size", "48x32", "--repeats", "2"} + arguments);
}

nlohmann::json results_of(const Words& arguments) {
    const Process::Result result = run(raster(arguments));
    INFO(result.errors);
    REQUIRE(result.status == 0);
    return nlohmann::json::parse(bytes_of("out/results.json"));
}

}  // namespace

TEST_CASE("The comparison writes every output, and a scene's name stays text in them") {
    const Workspace workspace;
    const std::string name = "=1+1,<img src=x>`b`'.toml";
    write_file(name, "[[object]]\ntype = 'curves'\norders = [1, 3]\nradius = 0.05\n");
    const auto json = results_of({name, "--depths", "2:3", "--paper-orders", "2", "--budget", "600"});
    CHECK(json.at("scene") == name);
    CHECK_FALSE(json.at("opengl").at("renderer").get<std::string>().empty());
    CHECK(json.at("hardware").at("threads") >= 1);
    REQUIRE(json.at("depth_sweep").size() == 2);
    CHECK(json.at("depth_sweep")[1].at("primitives") == 3 + 15 + 63);
    CHECK(json.at("size_sweep").back().at("size") == nlohmann::json{96, 64});
    CHECK(json.at("depth_sweep")[0].at("methods").size() == 6);
    for (const auto& method : json.at("depth_sweep")[0].at("methods")) {
        for (const char* stage : {"generate", "build", "frame"}) CHECK(method.at(stage).at("runs").size() == 2);
    }
    CHECK(json.at("paper_curves").size() == 8);
    CHECK(json.at("paper_curves")[0].at("fill_rates")[1].get<double>() == Approx(0.0525));
    CHECK(json.at("paper_surfaces").size() == 12);
    CHECK(json.at("pictures").size() >= 6);
    for (const auto& picture : json.at("pictures"))
        CHECK(read_image("out/" + picture.at("file").get<std::string>()).header.width == 48);
    CHECK(read_image("out/pictures/gl-impostors-difference.png").header.height == 32);

    const std::string html = bytes_of("out/report.html");
    CHECK_HAS(bytes_of("out/report.html"), "&#60;img src=x&#62;");
    CHECK(html.find("<img src=x") == std::string::npos);
    for (std::size_t at = html.find("src=\""); at != std::string::npos; at = html.find("src=\"", at + 1))
        CHECK(html.substr(at, 10) == "src=\"data:");
    CHECK_HAS(bytes_of("out/results.csv"), "\n\"'" + name + "\",depth,2,18,48,32,4,gl-meshes,measured,");
    CHECK_HAS(bytes_of("out/plots/frame-by-depth.svg"), "OpenGL, impostors");
    for (const std::string& plot : names_in("out/plots"))
        CHECK(bytes_of("out/plots/" + plot).find("img src") == std::string::npos);
}

TEST_CASE("The comparison's outputs are UTF-8 whatever a scene is called, and name the fastest rasterizer") {
    const Workspace workspace;
    const std::pair<std::string, std::string> names[] = {{"Sierpiński.toml", "Sierpiński.toml"},
                                                         {"B\xE9zier.toml", "Bézier.toml"}};
    for (const auto& [name, shown] : names) {
        write_file(name, "[[object]]\ntype = 'curves'\norders = [1, 2]\nradius = 0.05\n");
        const auto json = results_of({name, "--sweeps", "depth", "--depths", "2:2", "--budget", "600"});
        CHECK(json.at("scene") == shown);
        CHECK_HAS(json.at("command").get<std::string>(), shown);
        CHECK_HAS(bytes_of("out/report.html"), "<h1>" + shown);
        CHECK_HAS(bytes_of("out/results.csv"), "\n" + shown + ",depth,");
        Words files{"report.html", "results.csv", "results.json"};
        for (const std::string& plot : names_in("out/plots")) files.push_back("plots/" + plot);
        // The JSON library refuses to write a string that is not UTF-8.
        for (const std::string& file : files) CHECK_NOTHROW(nlohmann::json(bytes_of("out/" + file)).dump());

        const auto& step = json.at("depth_sweep").at(0);
        const auto median = [&](const char* method) {
            return step.at("methods").at(method).at("frame").at("median").get<double>();
        };
        const std::string fastest = median("gl-impostors") < median("gl-meshes") ? "gl-impostors" : "gl-meshes";
        CHECK(step.at("fastest_rasterizer") == fastest);
        CHECK_HAS(bytes_of("out/results.csv"),
                  "," + fastest + "," + step.at("verdict").get<std::string>() + "\r\n");
        const bool llvmpipe = json.at("opengl").at("renderer").get<std::string>().starts_with("llvmpipe");
        if (llvmpipe) CHECK_HAS(bytes_of("out/report.html"), "is not a GPU");
    }
}

TEST_CASE("A method that passes the budget is stopped, and the outputs say so") {
    const Workspace workspace;
    const auto json = results_of({"teapot", "--sweeps", "depth", "--depths", "0:3", "--budget", "1e-9"});
    REQUIRE(json.at("depth_sweep").size() == 1);
    for (const auto& method : json.at("depth_sweep")[0].at("methods")) CHECK(method.at("outcome") == "stopped");
    CHECK_HAS(bytes_of("out/report.html"), "OpenGL, impostors was stopped at iteration 0");
}

TEST_CASE("The comparison refuses what it cannot do, before it writes anything") {
    const Workspace workspace;
    const std::pair<Words, std::string> cases[] = {{{"menger"}, "cannot be rasterized"},
                                                   {{"hilbert", "--depths", "0:3"}, "within 1:12"},
                                                   {{"hilbert", "--budget", "nan"}, "--budget"},
                                                   {{"hilbert", "--sweeps", "speed"}, "--sweeps"}};
    for (const auto& [arguments, cause] : cases) {
        const Process::Result result = run(raster(arguments));
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, cause);
    }
    CHECK(names_in(".").empty());
}

TEST_CASE("Without an EGL driver or gnuplot, the comparison says what to install") {
    const Workspace workspace;
    const std::pair<std::string, std::string> cases[] = {
        {"__EGL_VENDOR_LIBRARY_FILENAMES=none.json", "libegl-mesa0"}, {"PATH=none", "gnuplot-nox"}};
    for (const auto& [setting, package] : cases) {
        const Process::Result result = run(Words{"env", setting} + raster({"hilbert"}));
        CHECK(result.status == 1);
        CHECK_HAS(result.errors, package);
    }
}

TEST_CASE("The comparison's help fits a screen, and has an example") {
    const Process::Result result = run(program("filigree-bench", {"raster", "--help"}));
    CHECK(result.status == 0);
    CHECK(std::ranges::count(result.output, '\n') <= 24);
    CHECK_HAS(result.output, "filigree-bench raster teapot");
}

}  // namespace filigree::test
