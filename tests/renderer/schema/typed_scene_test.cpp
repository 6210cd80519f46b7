#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdlib>

#include "primitives/io/write/output_file.hpp"
#include "renderer/api/scene.hpp"
#include "renderer/batch/vary.hpp"
#include "renderer/record/record.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

using Typings = std::vector<std::pair<std::string, std::string>>;

/// The lines follow an object's header and type, so their first is line 3.
std::string yarn_with(const std::string& lines) {
    return "[[object]]\ntype = \"curves\"\n" + lines + "\n";
}

std::string system_with(const std::string& maps) {
    return "[[object]]\ntype = \"ifs\"\nmaps = " + maps + "\n";
}

/// The scene's record and its warnings, or else its refusal.
std::string reading_of(const std::string& scene, const Words& sets = {}) {
    try {
        const Description read = describe(scene, sets);
        return fmt::format("{}{}", scene_record(read), fmt::join(read.warnings, "\n"));
    } catch (const InputError& error) {
        return error.what();
    }
}

void check_alike(const std::string& typed, const std::string& plain) {
    REQUIRE(plain.starts_with("version = 1"));
    std::string_view first = typed;
    std::string_view second = plain;
    while (!first.empty() && first.substr(0, first.find('\n')) == second.substr(0, second.find('\n'))) {
        first.remove_prefix(std::min(first.find('\n'), first.size() - 1) + 1);
        second.remove_prefix(std::min(second.find('\n'), second.size() - 1) + 1);
    }
    CHECK(std::string(first.substr(0, 200)) == std::string(second.substr(0, 200)));
}

void check_typings(const Typings& typings, std::string (*scene)(const std::string&)) {
    for (const auto& [typed, plain] : typings) {
        INFO(typed);
        check_alike(reading_of(scene(typed)), reading_of(scene(plain)));
    }
}

}  // namespace

TEST_CASE("typed numbers and switches mean what plain ones do") {
    check_typings({{"radius = 1/4", "radius = 0.25"},
                   {"radius = 1 / 4 # a quarter", "radius = 0.25"},
                   {"radius = \"1/3\"", "radius = 0.3333333333333333"},
                   {"radius = \"0.25\"", "radius = 0.25"},
                   {"radius = ' .25 '", "radius = 0.25"},
                   {"radius = 25.e-2", "radius = 0.25"},
                   {"radius = 25e−2", "radius = 0.25"},
                   {"radius = 00.25", "radius = 0.25"},
                   {"radius = \"sqrt(2) - 1\"", "radius = 0.41421356237309515"},
                   {"radius = sqrt(4)/8", "radius = 0.25"},
                   {"radius = (1 + 2)/4", "radius = 0.75"},
                   {"radius = \"2^-2\"", "radius = 0.25"},
                   {"radius = \"2**-2\"", "radius = 0.25"},
                   {"radius = \"√4/8\"", "radius = 0.25"},
                   {"radius = \"PI\"", "radius = 3.141592653589793"},
                   {"radius = \"2π\"", "radius = 6.283185307179586"},
                   {"radius = \"sin(90 * deg)\"", "radius = 1"},
                   {"radius = \"sin(90°)\"", "radius = 1"},
                   {"radius = \"Auto\"", ""},
                   {"radius = off", ""},
                   {"scale = \"50%\"", "scale = 0.5"},
                   {"scale = 50%", "scale = 0.5"},
                   {"scale = 1,000,000", "scale = 1e6"},
                   {"[image]\nsamples = \"16\"", "[image]\nsamples = 16"},
                   {"[image]\nsamples = \"1e6\"", "[image]\nsamples = 1000000"},
                   {"[image]\nsamples = 1,000,000", "[image]\nsamples = 1000000"},
                   {"[image]\nsamples = 1.000.000", "[image]\nsamples = 1000000"},
                   {"[image]\nsamples = 1 000 000", "[image]\nsamples = 1000000"},
                   {"[image]\nsamples = 1,024", "[image]\nsamples = 1024"},
                   {"[image]\nsamples = \"1_000\"", "[image]\nsamples = 1000"},
                   {"[image]\nsamples = 2k", "[image]\nsamples = 2000"},
                   {"[image]\nsamples = 1.1M", "[image]\nsamples = 1100000"},
                   {"[image]\nsamples = 2^10", "[image]\nsamples = 1024"},
                   {"[image]\nsamples = \"0.1 * 3 * 10\"", "[image]\nsamples = 3"},
                   {"[image]\nseed = \"9007199254740993\"", "[image]\nseed = 9007199254740993"},
                   {"[image]\ndenoise = True", "[image]\ndenoise = true"},
                   {"[image]\ndenoise = \"true\"", "[image]\ndenoise = true"},
                   {"[image]\ndenoise = yes", "[image]\ndenoise = true"},
                   {"[image]\ndenoise = ON", "[image]\ndenoise = true"},
                   {"[image]\ndenoise = 1", "[image]\ndenoise = true"},
                   {"[image]\nshadows = FALSE", "[image]\nshadows = false"},
                   {"[image]\nshadows = \"no\"", "[image]\nshadows = false"},
                   {"[image]\nshadows = 0", "[image]\nshadows = false"},
                   {"[image]\nbackground = \"none\"", "[image]\nbackground = false"},
                   {"[camera]\nazimuth = \"30deg\"", "[camera]\nazimuth = 30"},
                   {"[camera]\nazimuth = 30°", "[camera]\nazimuth = 30"},
                   {"[camera]\nazimuth = \"-30 degrees\"", "[camera]\nazimuth = -30"},
                   {"[camera]\nazimuth = \"20deg + 10 * deg\"", "[camera]\nazimuth = 30"},
                   {"[camera]\nazimuth = \"pi/6 rad\"", "[camera]\nazimuth = 30"},
                   {"[camera]\nazimuth = \"atan(1) / deg\"", "[camera]\nazimuth = 45"},
                   {"rotate = [90°, \"45 deg\", 360/5]", "rotate = [90, 45, 72]"}},
                  yarn_with);
}

TEST_CASE("typed keys, words and punctuation mean what plain ones do") {
    check_typings(
        {{"RADIUS = 0.1", "radius = 0.1"},
         {"Colour_By = \"Order\"", "color_by = \"order\""},
         {"colorBy = \"order\"", "color_by = \"order\""},
         {"color-by = \"order\"", "color_by = \"order\""},
         {"curve = \"Sierpiński\"", "curve = \"sierpinski\""},
         {"curve = \"Sierpin\u0301ski\"", "curve = \"sierpinski\""},
         {"surface = \"riemann_sphere\"", "surface = \"riemann-sphere\""},
         {"surface = \"Riemann sphere\"", "surface = \"riemann-sphere\""},
         {"material = \"Gold\"", "material = \"gold\""},
         {"palette = \"Okabe Ito\"", "palette = \"okabe-ito\""},
         {"curve = “sierpinski”", "curve = \"sierpinski\""},
         {"curve = ‘sierpinski’", "curve = \"sierpinski\""},
         {"curve = „sierpinski“", "curve = \"sierpinski\""},
         {"curve = \"sierpinski”", "curve = \"sierpinski\""},
         {"radius: 0.1", "radius = 0.1"},
         {"\"radius\": 0.1,", "radius = 0.1"},
         {"radius = 0.1;", "radius = 0.1"},
         {"radius = 0.1 // thin", "radius = 0.1"},
         {"// radius = 0.1", ""},
         {"; radius = 0.1", ""},
         {"```toml\nradius = 0.1\n```", "radius = 0.1"},
         {"/* radius = 0.1\nscale = 2 */", ""},
         {"[Camera]\nLook at = [1, 2, 3]", "[camera]\nlook_at = [1, 2, 3]"},
         {"[[camera]]\nfov = 20", "[camera]\nfov = 20"},
         {"[object]\ntype = \"floor\"", "[[object]]\ntype = \"floor\""},
         {"[[objects]]\ntype = \"floor\"", "[[object]]\ntype = \"floor\""},
         {"[[Object]]\nTYPE = \"Floor\"\n[[object]]\ntype = \"curves\"",
          "[[object]]\ntype = \"floor\"\n[[object]]\ntype = \"curves\""},
         {"[Lights]\ntype = \"SUN\"", "[[light]]\ntype = \"sun\""},
         {"material = \"x\"\n[material.x]\ncolor = 1", "material = \"x\"\n[materials.x]\ncolor = 1"},
         {"material = \"x\"\n[[materials.x]]\ncolor = 1", "material = \"x\"\n[materials.x]\ncolor = 1"},
         {"material = \"GLAZE\"\n[materials.glaze]", "material = \"glaze\"\n[materials.glaze]"},
         {"MATERIAL = \"GOLD\"\n[MATERIALS.GOLD]\nROUGHNESS = 1",
          "material = \"gold\"\n[materials.gold]\nroughness = 1"},
         {"material = \"jade\"\n[materials]\njade = {\n  ior = 2,\n  roughness: 1,\n}",
          "material = \"jade\"\n[materials.jade]\nior = 2\nroughness = 1"}},
        yarn_with);
    check_alike(reading_of("Object = {type = \"curves\"}\nCamera.fov = 9\ncamera.zoom = 2\n"),
                reading_of(yarn_with("[camera]\nfov = 9\nzoom = 2")));
    for (const auto& [typed, name] :
         Typings{{"Teapot", "teapot"}, {"Sierpiński", "sierpinski"}, {"riemann_sphere", "riemann-sphere"}}) {
        check_alike(reading_of(typed), reading_of(name));
    }
}

TEST_CASE("typed lists mean what plain ones do") {
    const std::string moved = "translate = [1, -2, 0.5]";
    const std::string sized = "[image]\nsize = [800, 600]";
    check_typings({{"translate = (1, -2, 1/2)", moved},
                   {"translate = [1 -2 0.5]", moved},
                   {"translate = [1, -2, .5,]", moved},
                   {"translate = [\n1\n-2\n0.5\n]", moved},
                   {"translate = [3 - 2, \"-sqrt(4)\", (1+1)/4]", moved},
                   {"translate = 1, -2, 0.5", moved},
                   {"translate = 1 -2 0.5", moved},
                   {"translate = \"[1, -2, 0.5]\"", moved},
                   {"translate = {x = 1, y = -2, Z = 0.5}", moved},
                   {"translate.z = 3", "translate = [0, 0, 3]"},
                   {"orders = 2..5", "orders = [2, 5]"},
                   {"orders = \"2-5\"", "orders = [2, 5]"},
                   {"orders = \"2 to 5\"", "orders = [2, 5]"},
                   {"orders = \"3\"", "orders = 3"},
                   {"[image]\nsize = \"800x600\"", sized},
                   {"[image]\nsize = 800X600", sized},
                   {"[image]\nsize = \"800 × 600\"", sized},
                   {"[image]\nsize = \"800*600\"", sized},
                   {"[image]\nsize = \"800x600 px\"", sized},
                   {"[image]\nsize = 800,600", sized},
                   {"[image]\nsize = {width = 800, height = 600}", sized},
                   {"[image]\nlayers = \"Depth, ID\"", "[image]\nlayers = [\"depth\", \"id\"]"},
                   {"[image]\nlayers = \"none\"", ""},
                   {"[[light]]\ntype = \"area\"\nposition = 0, 0, 3\nsize = \"2x0.5\"",
                    "[[light]]\ntype = \"area\"\nposition = [0, 0, 3]\nsize = [2, 0.5]"}},
                  yarn_with);
}

TEST_CASE("typed colours mean what plain ones do") {
    const std::string orange = "color = \"#ff8800\"";
    check_typings({{"colour = \"#F80\"", orange},
                   {"color = \"ff8800\"", orange},
                   {"color = \"#ff8800FF\"", orange},
                   {"color = 0xff8800", orange},
                   {"color = \"rgb(255, 136, 0)\"", orange},
                   {"color = \"RGB(255 136 0)\"", orange},
                   {"color = \"rgba(255, 136, 0, 1)\"", orange},
                   {"color = \"rgb(100%, 0%, 0%)\"", "color = [1, 0, 0]"},
                   {"color = 112233", "color = \"#112233\""},
                   {"color = 000000", "color = [0, 0, 0]"},
                   {"color = \"red\"", "color = [1, 0, 0]"},
                   {"color = \"Rebecca Purple\"", "color = \"#663399\""},
                   {"color = \"light_slate_grey\"", "color = \"#778899\""},
                   {"color = \"aliceblue\"", "color = \"#f0f8ff\""},
                   {"color = \"yellowgreen\"", "color = \"#9acd32\""},
                   {"color = 0.5", "color = [0.5, 0.5, 0.5]"},
                   {"color = [255/255, 1/2, 0]", "color = [1, 0.5, 0]"},
                   {"color = {r = 1, g = 0.5, b = 0}", "color = [1, 0.5, 0]"},
                   {"palette = [\"navy\", \"#f00\"]", "palette = [\"#000080\", \"#ff0000\"]"},
                   {"palette = \"navy, red\"", "palette = [\"#000080\", \"#ff0000\"]"},
                   {"palette = \"navy\"", "palette = [\"#000080\"]"}},
                  yarn_with);
}

TEST_CASE("typed maps mean what flat ones do") {
    const std::string space = "[[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]]";
    const std::string plane = "[[1, 2, 3, 4, 5, 6]]";
    check_typings(
        {{"[[1/4, 0, 0, \"1/4\", -1/2, 0]]", "[[0.25, 0, 0, 0.25, -0.5, 0]]"},
         {"[[1/3,0,0,1/3,0,0]]", "[[0.3333333333333333, 0, 0, 0.3333333333333333, 0, 0]]"},
         {"[[[1, 2, 3], [4, 5, 6], [7, 8, 9], [10, 11, 12]]]", space},
         {"[[[1, 2, 3, 10], [4, 5, 6, 11], [7, 8, 9, 12]]]", space},
         {"[[[1, 2, 3, 10], [4, 5, 6, 11], [7, 8, 9, 12], [0, 0, 0, 1]]]", space},
         {"[[[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 1]]]", "[[1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1]]"},
         {"[[[1, 2], [3, 4], [5, 6]]]", plane},
         {"[[[1, 2, 5], [3, 4, 6], [0, 0, 1]]]", plane},
         {"[[[1, 2], [3, 4], [5, 6], 0.5]]", "[[1, 2, 3, 4, 5, 6, 0.5]]"},
         {"[(1, 2, 3, 4, 5, 6)]", plane},
         {"[\n[1 2 3 4 5 6]\n[6 5 4 3 2 1]\n]", "[[1, 2, 3, 4, 5, 6], [6, 5, 4, 3, 2, 1]]"},
         {"[{scale = 1/2}, {scale = 0.5, translate = [0.5, 0]}]",
          "[[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 0.5, 0]]"},
         {"[{Scale = [2, 3], rotate = 90, translate = [5, 6], weight = 7}]", "[[0, -3, 2, 0, 5, 6, 7]]"},
         {"[{scale = [0, 0.16]}]", "[[0, 0, 0, 0.16, 0, 0]]"},
         {"[{scale = 2, rotate = [0, 0, 180], translate = [1, 0]}]", "[[-2, 0, 0, -2, 1, 0]]"},
         {"[{scale = 2}, {scale = 2, rotate = \"90deg\", translate = [0, 0, 1]}]",
          "[[2, 0, 0, 0, 2, 0, 0, 0, 2, 0, 0, 0], [0, -2, 0, 2, 0, 0, 0, 0, 2, 0, 0, 1]]"},
         {"[{scale = [2, 4, 1], rotate = [90, 0, 90], translate = [10, 0, 0]}]",
          "[[0, 0, 1, 2, 0, 0, 0, 4, 0, 10, 0, 0]]"},
         {"[{scale = 2}, [1, 2, 3, 4, 5, 6]]", "[[2, 0, 0, 2, 0, 0], [1, 2, 3, 4, 5, 6]]"}},
        system_with);
    check_alike(reading_of("[[object]]\ntype = \"ifs\"\n[[object.maps]]\nscale = 2\n"),
                reading_of(system_with("[[2, 0, 0, 2, 0, 0]]")));
    check_alike(reading_of(system_with("[{scale = 2}]"),
                           {"object.0.maps.0.rotate=90", "object.0.maps.0.translate.x=1"}),
                reading_of(system_with("[[0, -2, 2, 0, 1, 0]]")));
}

TEST_CASE("typed flags mean what plain ones do") {
    const std::string scene =
        yarn_with("Colour = \"red\"\nrotate = [1, 2, 3]\n[Camera]\nFOV = 20\n[materials.glaze]");
    for (const auto& [typed, plain] :
         Typings{{"CAMERA.Fov=1/2", "camera.FOV=0.5"},
                 {"Objects.0.color=Navy", "object.0.Colour=#000080"},
                 {"object.0.radius=sqrt(4)/8", "object.0.radius=0.25"},
                 {"object.0.radius=\"1/4\"", "object.0.radius=0.25"},
                 {"object.0.rotate.z=90°", "object.0.rotate=[1,2,90]"},
                 {"object.0.translate=1,-2,1/2", "object.0.translate=[1,-2,0.5]"},
                 {"object.0.translate=(1, -2, 1/2)", "object.0.translate=[1,-2,0.5]"},
                 {"object.0.translate=[1/2,max(1,2),pi]", "object.0.translate=[0.5,2,3.141592653589793]"},
                 {"object.0.palette=[#f00,navy,rgb(0,255,0)]",
                  R"(object.0.palette=["#ff0000","#000080","#00ff00"])"},
                 {"object.0.curve=“Sierpiński”", "object.0.curve=sierpinski"},
                 {"object.1={type=floor, height=-1/2}", "object.1={type=\"floor\", height=-0.5}"},
                 {"light={Type=sun}", "light.0.type=sun"},
                 {"image.size=800x600", "image.size=[800,600]"},
                 {"image.layers=[depth,id]", R"(image.layers=["depth","id"])"},
                 {"image.denoise=Yes", "image.denoise=true"},
                 {"Materials.Glaze.Colour=red", "materials.glaze.color=[1,0,0]"}}) {
        INFO(typed);
        check_alike(reading_of(scene, {typed}), reading_of(scene, {plain}));
    }
    CHECK(describe(scene, {"image.size=800x600", "image.size.1=9"}).image.size == std::array{800, 9});
    const Sweep sweep = parse_sweep("Camera.Azimuth=1/2..360deg");
    CHECK(sweep.key == "camera.azimuth");
    CHECK(sweep.from == 0.5);
    CHECK(sweep.to == 360);
    CHECK(parse_variations("object.0.color=rgb(255,0,0), navy").at(0).value == "rgb(255,0,0)");
    CHECK(parse_variations("object.0.file=../a(1.obj,../b.obj").size() == 2);
    CHECK(Scene(TextFile("s", scene), {})
              .with({parse_sweep("IMAGE.Samples=1..2").at(2, 4)})
              .describe()
              .image.samples == 2);
}

TEST_CASE("typed paths may start with a tilde and use back-slashes") {
    const Workspace workspace;
    const std::string plain = reading_of(yarn_with("file = \"models/teapot.bpt\""));
    write_file("home/Users/teapot.bpt", bytes_of(source_file("scenes/models/teapot.bpt")));
    write_file("home/mine", "[[Object]]\ntype = \"curves\"\nfile = \"Users\\teapot.bpt\"\n");
    const char* home = std::getenv("HOME");
    const std::string before = home != nullptr ? home : "";
    setenv("HOME", fs::absolute("home").c_str(), 1);
    for (const std::string path :
         {R"("models\teapot.bpt")", R"('models\teapot.bpt')", R"("models\\teapot.bpt")",
          R"(".\models\teapot.bpt")", R"("~/Users/teapot.bpt")", R"("~\Users\teapot.bpt")"}) {
        INFO(path);
        check_alike(reading_of(yarn_with("file = " + path)), plain);
    }
    for (const std::string path : {R"(models\teapot.bpt)", R"(home\Users\teapot.bpt)", "~/Users/teapot.bpt"})
        check_alike(reading_of(yarn_with(""), {"object.0.file=" + path}), plain);
    check_alike(reading_of("~/mine"), plain);
    setenv("HOME", before.c_str(), 1);
}

TEST_CASE("typed mistakes are refused with their line and their true cause") {
    const auto check_refusal = [](const std::string& scene, const std::string& cause) {
        const std::string message = refusal([&] { describe(scene); });
        INFO(scene);
        CHECK_HAS(message, cause);
        CHECK((message.starts_with("scene.toml:3: ") || message.starts_with("scene.toml:4: ")));
        if (cause.find("decimal") == std::string::npos) CHECK(message.find("decimal") == std::string::npos);
    };
    for (const auto& [typed, cause] : Typings{
             {"color=#ff8800", "a colour needs quotes, as in \"#ff8800\""},
             {"palette = [#f00, #00f]", "a colour needs quotes"},
             {"palette = [\n#f00,\n#00f\n]", "needs its quotes"},
             {"curve=hilbert", "text needs quotes, as in \"hilbert\""},
             {"file = models/teapot.bpt", "text needs quotes"},
             {"color = rgb(1, 2, 3)", "text needs quotes"},
             {"[image]\nlayers = [depth, id]", "text needs quotes"},
             {"curve = \"hilbert", "the quotes that open here are not closed"},
             {"orders=[1,2,3]", "must be two numbers, [first, last], but is a list of 3; every order between"},
             {"orders = 1,2,3", "write [1, 3]"},
             {"translate=[1,2,3,4]", "three numbers, [x, y, z], but is a list of 4"},
             {"translate=[1,2]", "three numbers, [x, y, z], but is a list of 2"},
             {"translate = {w = 1}", "has no item 'w'"},
             {"translate = {1, 2, 3}", "a list takes [brackets]"},
             {"translate = [1; 2; 3]", "parted by commas"},
             {"translate = [1, , 3]", "a value is missing"},
             {"translate = [1, 2, 3]]", "this bracket closes nothing"},
             {"translate = [1, 2, 3\nradius = 1", "the [ that opens here is not closed"},
             {"translate = [1, 2,\n[[object]]", "the [ that opens here is not closed"},
             {"translate = [0,5, 1, 2]", "decimal comma"},
             {"translate = [0,5 1]", "a comma is missing, or is a decimal comma"},
             {"rotate = 45", "three angles"},
             {"radius = 0,5", "decimal comma"},
             {"scale = 1,5", "decimal comma"},
             {"scale = 1,500", "may be a decimal comma, or may mark thousands"},
             {"radius = 2mm", "no unit such as 'mm'"},
             {"radius = 1/0", "must be a finite number, but is '1/0', which is inf"},
             {"radius = \"sqrt(-1)\"", "NaN"},
             {"radius = \"1 - 2\"", "which is -1"},
             {"radius = \"sqr(2)\"", "did you mean 'sqrt'?"},
             {"radius = \"sqrt(2\"", "a bracket is not closed"},
             {"radius = \"cos 30\"", "a function takes brackets"},
             {"radius = \"1/2pi\"", "an operator such as * is missing"},
             {"radius = \"2 +\"", "a number is missing"},
             {"radius = \"1 < 2\"", "is not arithmetic"},
             {"radius = 1.2.3", "a point is out of place"},
             {"radius = \"thin\"", "must be a number, but is 'thin'"},
             {"radius 0.1", "this line has no '='"},
             {"radius == 0.1", "one '='"},
             {"radius =", "has no value"},
             {"radius = 0.1, scale = 2", "a line of its own"},
             {"radius = 0.1\nRadius = 0.2", "'radius' twice"},
             {"color = [255, 136, 0]", "if it is on the 0-255 scale, write \"#ff8800\""},
             {"palette = [[255, 136, 0]]", "0-255 scale"},
             {"[materials.x]\ncolor = [255, 136, 0]", "0-255 scale"},
             {"color = [1.5, 0, 0]", "from 0 to 1"},
             {"palette = [1, 0, 0]", "a palette is a list of colours"},
             {"color = \"#ff88000\"", "3 or 6 hex digits"},
             {"color = \"#ff880080\"", "no alpha"},
             {"color = \"rgb(1, 0.5, 0)\"", "from 0 to 255"},
             {"color = \"ornage\"", "did you mean 'orange'?"},
             {"material = \"red\"", "that is a colour"},
             {"position = [1, 2, 3]", "did you mean 'translate'?"},
             {"iterations = 3", "did you mean 'orders'?"},
             {"samples = 3", "it belongs in [image]"},
             {"method = \"chaos\"", "it belongs in [[object]] of type \"patches\", \"subdivision\", \"ifs\""},
             {"[camera]\ntarget = [0, 0, 0]", "did you mean 'look_at'?"},
             {"[camera]\ntype = \"ortho\"", "did you mean 'orthographic'?"},
             {"[camera\nfov = 20", "] is missing"},
             {"[image]\nresolution = [8, 8]", "did you mean 'size'?"},
             {"[image]\nsize = 800", "[width, height]"},
             {"[image]\nsize = \"1080p\"", "\"WxH\""},
             {"[image]\nsamples = 7/2", "a whole number, but is '7/2', which is 3.5"},
             {"[image]\ndenoise = 2", "true or false"},
             {"[image]\nbackground = \"transparent\"", "image.transparent = true"},
             {"[light.key]\ntype = \"sun\"", "head each light with [[light]]"},
             {"[[light]]\ntype = \"directional\"", "did you mean 'sun'?"},
             {"[[material]]\nname = \"x\"", "headed [materials.NAME]"},
             {"[material]\ntype = \"metal\"", "headed [materials.NAME]"}}) {
        check_refusal(yarn_with(typed), cause);
    }
    for (const auto& [typed, cause] :
         Typings{{"[[1/3,0,0,1/3,0]]", "6 or 7 in 2D"},
                 {"[0.5, 0, 0, 0.5, 0, 0]", "each map has brackets of its own"},
                 {"[[[1, 2, 3], [4, 5, 6], [7, 8, 9]]]", "rows and then a translation"},
                 {"[[[1, 2], [3], [5, 6]]]", "rows and then a translation"},
                 {"[{scale = 0.5, probability = 1}]", "did you mean 'weight'?"},
                 {"[{scale = 0.5, weight = -1}]", "negative weight"},
                 {"[{scale = [1, 2]}, {translate = [0, 0, 1]}]", "since the system is 3D"},
                 {"[[1, 2, 3, 4, 5, 6], {translate = [0, 0, 1]}]", "one is 2D and the other 3D"}}) {
        check_refusal(system_with(typed), cause);
    }
    CHECK_HAS(refusal([] { describe(yarn_with("translate = [1/2, 1/2, 1/0]")); }),
              "\n    translate = [1/2, 1/2, 1/0]\n                           ^");
}

TEST_CASE("typed values that are likely mistakes keep their meaning, with a warning") {
    for (const auto& [typed, warning] :
         Typings{{"[image]\nbackground = [8, 8, 16]", "0-255 scale, write \"#080810\""},
                 {"[[light]]\ncolor = [255, 240, 200]\ntype = \"sun\"", "0-255 scale, write \"#fff0c8\""},
                 {"[materials.clay]\ncolor = [255, 0, 0]\ntype = \"emissive\"", "0-255 scale"},
                 {"[camera]\nazimuth = \"pi/4\"", "camera.azimuth is in degrees"},
                 {"material = \"Gold\"\n[materials.Gold]", "to adjust the preset, write materials.gold"},
                 {"material = \"gold\"\n[materials.Gold]\ntype = \"glass\"", "materials.Gold is not used"}}) {
        const Words warnings = describe(yarn_with(typed)).warnings;
        REQUIRE(warnings.size() == 1);
        CHECK_HAS(warnings[0], "scene.toml:4: ");
        CHECK_HAS(warnings[0], warning);
    }
    const Description levels = describe(source_file("tests/data/faults/background-255.toml").string());
    CHECK_HAS(levels.warnings.at(0), "background-255.toml:2: image.background is [128, 128, 128]");
    CHECK((levels.image.background.value_or(Color::Zero()) == 128).all());
    CHECK(describe(yarn_with("[[light]]\ntype = \"sun\"\ncolor = [17, 12, 4]")).warnings.empty());
    CHECK_HAS(reading_of("teapot", {"object.0.color=red"}), "object.0.color has no effect");

    const std::string twins =
        "[materials.ab]\ntype = \"glass\"\nior = 2\n[materials.Ab]\ntype = \"glass\"\nior = 3\n";
    const Description both = describe(twins + yarn_with("material = \"Ab\"") + yarn_with("material = \"ab\""),
                                      {"materials.Ab.roughness=1"});
    CHECK(both.warnings.empty());
    CHECK(both.materials.at(both.objects[0].material).ior == 3);
    CHECK(both.materials.at(both.objects[1].material).roughness == 0);
    CHECK_HAS(reading_of(twins + yarn_with("material = \"AB\"")), "several materials");
}

TEST_CASE("a flag overrides the keys of the file that it conflicts with") {
    struct Conflict {
        std::string before, set, after;
    };
    const std::string cage = "file = \"models/ring.obj\"\n";
    const std::string smooth = "type = \"subdivision\"\n" + cage;
    const std::string yarn = "type = \"curves\"\n";
    const std::string maps = "type = \"ifs\"\nmaps = [[0.5, 0, 0, 0.5, 0, 0]]\n";
    for (const auto& [before, set, after] : std::vector<Conflict>{
             {yarn + "[camera]\nazimuth = 1\nelevation = 2", "camera.position=[5,-5,3]",
              yarn + "[camera]\nposition = [5, -5, 3]"},
             {yarn + "[camera]\nposition = [5, -5, 3]", "camera.azimuth=1", yarn + "[camera]\nazimuth = 1"},
             {yarn + "[camera]\nposition = [5, -5, 3]", "camera.elevation=1", yarn + "[camera]\nelevation = 1"},
             {yarn + "[camera]\ntype = \"orthographic\"\nheight = 2", "camera.type=perspective", yarn},
             {yarn + "[camera]\ntype = \"perspective\"", "camera.height=2",
              yarn + "[camera]\ntype = \"orthographic\"\nheight = 2"},
             {yarn + cage, "object.0.surface=torus", yarn + "surface = \"torus\""},
             {yarn + "surface = \"torus\"", "object.0.file=models/ring.obj", yarn + cage},
             {yarn + "orders = [1, 3]", "object.0.orders.0=5", yarn + "orders = 5"},
             {yarn + "orders = [3, 4]", "object.0.orders.1=2", yarn + "orders = 2"},
             {maps, "object.0.file=models/ring.obj", "type = \"ifs\"\n" + cage},
             {"type = \"ifs\"\nentry = \"a\"\n" + cage, "object.0.maps=[[0.5,0,0,0.5,0,0]]", maps},
             {maps + "method = \"chaos\"\npoints = 9", "object.0.start=triangle",
              maps + "start = \"triangle\""},
             {maps + "start = \"triangle\"", "object.0.method=chaos", maps + "method = \"chaos\""},
             {maps + "method = \"chaos\"", "object.0.storage=descended", maps + "storage = \"descended\""},
             {maps + "storage = \"descended\"", "object.0.method=chaos", maps + "method = \"chaos\""},
             {maps + "iterations = \"limit\"", "object.0.storage=stored", maps + "storage = \"stored\""},
             {maps + "storage = \"stored\"", "object.0.iterations=Limit", maps + "iterations = \"limit\""},
             {maps + "start = \"triangle\"", "object.0.storage=descended", maps + "storage = \"descended\""},
             {maps + "storage = \"descended\"", "object.0.start=triangle", maps + "start = \"triangle\""},
             {smooth + "color_by = \"map\"", "object.0.draw=cage", smooth + "draw = \"cage\""},
             {smooth + "draw = \"cage\"", "object.0.color_by=map", smooth + "color_by = \"map\""},
             {smooth + "iterations = 3\ncolor_by = \"map\"", "object.0.type=mesh", "type = \"mesh\"\n" + cage},
             {smooth + "draw = \"cage\"\ncolor_by = \"patch\"", "object.0.type=ifs", "type = \"ifs\"\n" + cage},
             {yarn + cage + "orders = 2\ncolor_by = \"order\"", "object.0.type=subdivision", smooth},
             {smooth + "rotate = [90, 0, 0]", "object.0.type=floor", "type = \"floor\""},
             {yarn + "[[light]]\ntype = \"sun\"\nangle = 9", "light.0.type=environment",
              yarn + "[[light]]\ntype = \"environment\""}}) {
        INFO(before << "\nwith " << set);
        check_alike(reading_of("[[object]]\n" + before, {set}), reading_of("[[object]]\n" + after));
    }
    CHECK(describe("teapot", {"camera.position=[5,-5,3]"}).camera.position == Vec3(5, -5, 3));
    const Description smaller = describe(yarn_with("[image]\ncrop = [500, 0, 9, 9]"), {"image.size=[40,30]"});
    CHECK(smaller.image.window() == Rect{0, 0, 40, 30});
    CHECK_HAS(smaller.warnings.at(0), "the whole is drawn");
    CHECK_HAS(reading_of("teapot", {"camera.position=[5,-5,3]", "camera.azimuth=9"}), "but not both");
    CHECK_HAS(reading_of(yarn_with("[camera]\nposition = [5, -5, 3]\nazimuth = 9")), "but not both");
    CHECK_HAS(reading_of(yarn_with("raduis = 1"), {"object.0.type=floor"}), "has no key 'raduis'");
    CHECK_HAS(reading_of(yarn_with(""), {"object.0.type=floor", "object.0.radius=1"}), "has no key 'radius'");
}

}  // namespace filigree::test
