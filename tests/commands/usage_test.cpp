#include <nlohmann/json.hpp>

#include "primitives/io/write/output_file.hpp"
#include "primitives/text/words.hpp"
#include "renderer/platform/bundled.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words tiny{"--size", "48x36", "--samples", "2"};

nlohmann::json info(const Words& arguments) {
    return nlohmann::json::parse(succeed(Words{"info", "--json"} + arguments).output);
}

}  // namespace

TEST_CASE("help fits a screen and has an example, and the version prints") {
    for (const Words& command : {Words{}, Words{"render"}, Words{"sheet"}, Words{"turntable"}, Words{"merge"},
                                 Words{"export"}, Words{"info"}, Words{"scenes"}}) {
        const std::string help = succeed(command + Words{"--help"}).output;
        CHECK_HAS(help, "Example:");
        CHECK(std::ranges::count(help, '\n') <= 24);
        for (std::string_view rest = help; !rest.empty();) CHECK(take_line(rest, "").size() <= 80);
    }
    CHECK(succeed({"--version"}).output == "filigree " FILIGREE_VERSION "\n");
}

TEST_CASE("bad usage gets status 2 and its cause, and leaves the output alone") {
    const Workspace workspace;
    write_file("out.png", "earlier");
    write_file("cut.bpt", bytes_of(source_file("scenes/models/teapot.bpt")).substr(0, 900));
    for (const auto& [arguments, message] : std::vector<std::pair<Words, std::string>>{
             {{"rendr", "teapot"}, "did you mean 'render'"},
             {{"render", "teapto"}, "did you mean 'teapot'"},
             {{"render", "teapot", "--sampels", "4"}, "did you mean '--samples'"},
             {{"render", "teapot", "--size", "12"}, "--size takes WxH"},
             {{"render", "teapot", "--size", "60000x60000", "--set", R"(image.layers=["albedo","normal"])"},
              "of memory"},
             {{"render", "teapot", "-o", "a.bmp"}, ".png, .exr"},
             {{"render", "teapot", "-o", "out.png/a.png"}, "cannot write out.png/a.png"},
             {{"render", "teapot", "--shard", "3/3"}, "count from 0"},
             {{"render", "cut.bpt"}, "cut.bpt:"},
             {{"turntable", "teapot"}, "frame number"}}) {
        const Process::Result result = filigree(arguments + Words{"-o", "out.png"});
        CHECK(result.status == 2);
        CHECK_HAS(result.errors, message);
        CHECK(result.output.empty());
    }
    CHECK(bytes_of("out.png") == "earlier");
    CHECK(names_in(".") == Words{"cut.bpt", "out.png"});
}

TEST_CASE("a render reports in plain lines, or not at all, and writes its statistics") {
    const Workspace workspace;
    const Process::Result loud = succeed(Words{"render", "torus", "--stats", "stats.json"} + tiny);
    CHECK_HAS(loud.errors, "wrote torus.png");
    CHECK(loud.errors.find_first_of("\r\033") == std::string::npos);
    const auto stats = nlohmann::json::parse(bytes_of("stats.json"));
    CHECK(stats["samples"] == 48 * 36 * 2);
    CHECK(stats["rays"] > stats["samples"]);
    CHECK(stats["seconds"]["trace"] > 0);
    CHECK(stats["peak_memory_bytes"] > 1e6);
    CHECK(
        succeed(Words{"render", "torus", "--quiet", "--threads", "1", "-o", "ONE.PNG"} + tiny).errors.empty());
    CHECK(bytes_of("ONE.PNG") == bytes_of("torus.png"));
}

TEST_CASE("every bundled scene is listed, shown in the gallery, and renders without a warning") {
    const std::string listing = succeed({"scenes"}).output;
    const std::string gallery = bytes_of(source_file("docs/gallery.md"));
    CHECK(bundled_names().size() >= 19);
    for (const std::string& name : bundled_names()) {
        CHECK_HAS(listing, name + " ");
        const bool is_film = scene_of(name).has_keyframes();
        CHECK_HAS(gallery, is_film ? "filigree animate " + name + " " : "filigree render " + name + "`");
        Scene scene = scene_of(name, {"image.size=[48,36]", "image.samples=2", "image.transparent=true"});
        if (is_film) scene = scene.at(1);
        Session session;
        session.warn = [](const std::string& message) { FAIL(message); };
        CHECK(mean_of(render(scene.describe(), session), 3) > 0.03);
    }
}

TEST_CASE("info gives counts, bounds, fill rate and coverage") {
    const auto teapot = info({teapot_reference});
    CHECK(teapot["objects"][0]["points"] == 524288);
    CHECK(teapot["objects"][0]["patches"] == 32);
    CHECK(teapot["objects"][0]["bounds"][0][0].get<double>() == Approx(-3.008).margin(1e-3));
    CHECK(teapot["objects"][1]["type"] == "floor");
    CHECK(teapot["memory_bytes"] > 524288 * 40);
    const auto curves = info({"hilbert", "--set", "object.0.scale=3"})["objects"][0];
    CHECK(curves["segments"] == 3 + 15 + 63 + 255 + 1023);
    CHECK(curves["fill_rate"].get<double>() == Approx(0.6103125));
    CHECK(curves["coverage"].get<double>() == Approx(0.551).margin(0.002));
    CHECK(info({"letter-t"})["objects"][0]["patches"] == 14);
    CHECK(info({"ring"})["objects"][0]["patches"] == 22);
    const auto deep = info({"teapot", "--set", "object.0.iterations=16"});
    CHECK(deep["objects"][0]["storage"] == "descended");
    CHECK(deep["objects"][0]["points"] == 137438953472);
    CHECK(deep["memory_bytes"] < 1e9);
}

TEST_CASE("bare models are stood upright, and an .ifs file lists its entries") {
    const Workspace workspace;
    const auto height = [](const Words& arguments) {
        const auto bounds = info(arguments + Words{"--set", "object.0.iterations=4"})["objects"][0]["bounds"];
        return bounds[1][2].get<double>() - bounds[0][2].get<double>();
    };
    fs::copy_file(source_file("scenes/models/letter-t.obj"), "Ä T.OBJ");
    CHECK(height({"Ä T.OBJ"}) > 5);
    CHECK(height({"Ä T.OBJ", "--up", "z"}) < 2.5);
    CHECK(height({source_file("scenes/models/teapot.bpt").string(), "--up", "x"}) > 6);
    write_file(
        "two.ifs",
        "First {\n.5 0 0 .5 0 0 .5\n.5 0 0 .5 1 1 .5\n}\nSecond (3D) {\n.5 0 0 0 .5 0 0 0 .5 0 0 1 1\n}\n");
    CHECK_HAS(succeed({"info", "two.ifs"}).output, "Second");
    CHECK(info({"two.ifs", "--entry", "first"})["objects"][0]["method"] == "chaos");
    CHECK_HAS(filigree({"render", "two.ifs"}).errors, "name one with --entry");
}

TEST_CASE("a material is unused only if no panel or frame uses it") {
    const Workspace workspace;
    const Words two{"sponge",    "-q",
                    "--size",    "48x36",
                    "--samples", "1",
                    "--set",     "object.0.iterations=1",
                    "--set",     "materials.first.roughness=0.3",
                    "--set",     "materials.first.type=metal",
                    "--set",     "materials.second.type=metal"};
    const Words spare{"--set", "materials.spare.type=glass"};
    const Words keyed{"--set",
                      "keyframe=[{at=0, set={'object.0.material'='first'}}, "
                      "{at=0.5, set={'object.0.material'='second'}}]"};
    for (const Words& command :
         {Words{"sheet"} + two + Words{"--vary", "object.0.material=first,second,gold", "-o", "a.png"},
          Words{"animate"} + two + keyed + Words{"--frames", "3", "--video", "a.gif"},
          Words{"render"} + two + keyed + Words{"-o", "b.png"}}) {
        INFO(command[0]);
        CHECK(succeed(command).errors.empty());
        CHECK(succeed(command + spare).errors ==
              "filigree: warning: command line: materials.spare is not used: no object has material = "
              "\"spare\"\n");
    }
}

TEST_CASE("a sheet has labelled panels with one camera") {
    const Workspace workspace;
    succeed({"sheet", "hilbert", "--vary", "object.0.orders=[1,1],[1,2],[1,1]", "--size", "120x90", "--samples",
             "2", "--set", "object.0.radius=0.05", "-o", "sheet.png"});
    const Image sheet = read_image("sheet.png");
    REQUIRE(sheet.header.width == 360);
    const auto ink = [&](int left, int top, int bottom) {
        Eigen::AlignedBox2i box;
        for (int y = top; y < bottom; ++y) {
            for (int x = 0; x < 120; ++x) {
                if (sheet.pixel(left + x, y)[1] < 0.8F) box.extend(Eigen::Vector2i(x, y));
            }
        }
        return box;
    };
    // Framed on its own, the first order would fill its panel too.
    CHECK(ink(0, 0, 90).sizes().y() == Approx(ink(120, 0, 90).sizes().y() * 1.1 / 1.6).margin(3));
    for (const int left : {0, 120, 240}) CHECK(ink(left, 90, sheet.header.height).sizes().x() > 40);
}

}  // namespace filigree::test
