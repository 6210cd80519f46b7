#include <fmt/format.h>

#include <regex>

#include "primitives/io/write/output_file.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/platform/bundled.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/record/record.hpp"
#include "renderer/schema/schema.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const std::string curves = "[[object]]\ntype = \"curves\"\n";

std::string fault(const std::string& text, const Words& sets = {}) {
    return refusal([&] {
        Session session;
        SceneBuilder scene_builder(session);
        const Description scene = describe(text, sets);
        scene_builder.build(scene, scene_builder.measure(scene, 0), {}, 0);
    });
}

/// The box of the pixels that show anything.
Eigen::AlignedBox2i inked(const Image& image) {
    Eigen::AlignedBox2i box;
    for (int y = 0; y < image.header.height; ++y) {
        for (int x = 0; x < image.header.width; ++x) {
            if (image.pixel(x, y)[3] > 0) box.extend(Eigen::Vector2i(x, y));
        }
    }
    return box;
}

}  // namespace

TEST_CASE("a faulty scene names the file, the line and the cause") {
    for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
             {curves + "raduis = 1\n",
              "scene.toml:3: object.0 (of type curves) has no key 'raduis'; did you mean 'radius'?"},
             {curves + "surface = \"taurus\"\n",
              "scene.toml:3: object.0.surface cannot be 'taurus'; did you mean 'torus'?"},
             {curves + "material = \"glod\"\n",
              "scene.toml:3: there is no material 'glod'; did you mean 'gold'?"},
             {curves + "[imgae]\n", "scene.toml:3: a scene has no key 'imgae'; did you mean 'image'?"},
             {curves + "radius = -1\n", "scene.toml:3: object.0.radius must be above 0"},
             {curves + "radius = nan\n", "scene.toml:3: object.0.radius must be a finite number"},
             {curves + "radius = 0,5\n", "decimal comma"},
             {curves + "scale = [1, 0, 1]\n", "scene.toml:3: object.0.scale is zero"},
             {curves + "orders = [3, 2]\n", "scene.toml:3: orders are [first, last]"},
             {curves + "orders = [1,\n", "this is not valid TOML"},
             {curves + "[image]\nsamples = 1.5\n", "scene.toml:4: image.samples must be a whole number"},
             {curves + "[image]\ncrop = [0, 0, 5000, 5]\n", "scene.toml:4: image.crop does not lie inside"},
             {curves + "[camera]\nposition = [1, 1, 1]\nlook_at = [1, 1, 1]\n",
              "scene.toml:4: the camera's position is the same as its target"},
             {"[[object]]\ntype = \"patches\"\nfile = \"none.bpt\"\n", "scene.toml:3: cannot read"},
             {curves + "[[light]]\ntype = \"environment\"\nfile = \"teapot.toml\"\n",
              "scene.toml:5: cannot read"},
             {"[[object]]\ntype = \"ifs\"\nmaps = [[2, 0, 0, 2, 1, 1]]\n",
              "scene.toml:3: this system diverges"},
             {"version = 2\nnew_key = 1\n", "scene.toml:1: this scene has a later format version"},
             {"[image]\n", "the scene is empty"}}) {
        CHECK_HAS(fault(text), message);
    }
    CHECK_HAS(fault(curves + "raduis = 1\n"), "\n    raduis = 1\n    ^");
    CHECK_HAS(fault(curves, {"image.smaples=4"}),
              "command line: [image] has no key 'smaples'; did you mean 'samples'?");
    CHECK_HAS(fault(curves, {"object.3.radius=1"}), "object has 1 items");
    CHECK_HAS(fault("teapot", {"object.0.iterations=15", "object.0.storage=stored"}), "of memory");
}

TEST_CASE("chrome is a preset, unless the scene has a material of that name as in 1.0.0") {
    const auto used = [](const Description& scene) { return scene.materials.at(scene.objects[0].material); };
    CHECK(used(describe(curves + "material = \"chrome\"\n")).type == MaterialType::metal);
    for (const char* name : {"chrome", "Chrome"}) {
        const Description own =
            describe(fmt::format("{}material = \"chrome\"\n[materials.{}]\ncolor = 0.25\n", curves, name));
        CHECK(used(own).type == MaterialType::diffuse);
        CHECK((used(own).color == 0.25F).all());
        CHECK_HAS(own.warnings.at(0), "for a metal, give it type");
    }
}

TEST_CASE("overrides take TOML values and bare words, and reach into lists") {
    const Description scene =
        describe(curves + "radius = .5\n",
                 {"object.0.curve=sierpinski", "object.0.orders=[2,3]", "object.0.rotate.2=90",
                  "object.1.type=floor", "image.background=#ff8000", "materials.gold.roughness=0.5"});
    CHECK(toml_text(scene.objects[0].get("curve")) == "\"sierpinski\"");
    CHECK(scene.objects[0].get("radius").number() == 0.5);
    CHECK(toml_text(scene.objects[0].get("orders")) == "[2, 3]");
    CHECK(scene.objects[0].rotate == Vec3(0, 0, 90));
    CHECK(scene.objects.at(1).type() == "floor");
    CHECK(scene.image.background.value_or(Color::Zero()).isApprox(Color(1, 0.21586F, 0), 1e-4F));
    CHECK(scene.materials.at("gold").type == MaterialType::metal);
    CHECK(scene.materials.at("gold").roughness == 0.5);
}

TEST_CASE("objects are scaled, turned about X, Y and Z, and then moved") {
    const Object object =
        describe(curves + "scale = [2, 4, 1]\nrotate = [90, 0, 90]\ntranslate = [10, 0, 0]\n").objects[0];
    CHECK(object.transform() * Vec3(1, 1, 1) == Vec3(11, 2, 4));
    CHECK(object.radius_scale() == Approx(2));
}

TEST_CASE("a record reads back as the same scene, and names what differs") {
    for (const std::string& name : bundled_names()) {
        Description scene = describe(name);
        scene.series.reset();  // A record is of one moment.
        const std::string record = scene_record(scene);
        CHECK(record.find(source_file("").string()) == std::string::npos);
        CHECK(scene_record(describe(std::regex_replace(record, std::regex("file = \""), "file = \"models/"))) ==
              record);
    }
    CHECK(record_difference(scene_record(describe("torus")),
                            scene_record(describe("torus", {"object.0.radius=0.1"}))) ==
          "object.0.radius was 0.05, and is now 0.1");
}

TEST_CASE("the manual lists every scene key, and its scenes load") {
    const std::string reference = bytes_of(source_file("docs/scene.md"));
    // Each must be in a table's row, under its own heading.
    const auto check_listed = [&](const std::string& header, const std::vector<Key>& keys) {
        const std::size_t start = reference.find("## `" + header + "`");
        REQUIRE(start != std::string::npos);
        const std::string section = reference.substr(start, reference.find("\n## ", start) - start);
        for (const Key& key : keys) {
            INFO(header << " " << key.name);
            CHECK(std::regex_search(section, std::regex("\n\\|[^\n]*`" + key.name + "`")));
        }
    };
    Description scene;
    check_listed("[image]", keys_of(scene.image));
    check_listed("[camera]", keys_of(scene.camera));
    check_listed("[studio]", keys_of(scene.studio));
    check_listed("[[cut]]", keys_of(scene.cuts.emplace_back()));
    check_listed("[text]", keys_of(scene.text));
    check_listed("[legend]", keys_of(scene.legend.emplace()));
    check_listed("[[inset]]", keys_of(scene.insets.emplace_back()));
    check_listed("[axes]", keys_of(scene.axes.emplace()));
    check_listed("[[label]]", keys_of(scene.labels.emplace_back()));
    check_listed("[scale_bar]", keys_of(scene.scale_bar.emplace()));
    check_listed("[materials.NAME]", keys_of(scene.materials["any"]));
    for (int type = 0; type < 4; ++type)
        check_listed("[[light]]",
                     keys_of(scene.lights.emplace_back(SceneLight{{{static_cast<LightType>(type)}}})));
    for (const std::string& type : object_type_names()) {
        scene.objects.emplace_back().set("type", type);
        check_listed("[[object]]", keys_of(scene.objects.back()));
    }
    const std::string manual = whole_manual();
    int shown = 0;
    for (std::size_t at = manual.find("```toml\n"); at != std::string::npos;
         at = manual.find("```toml\n", at + 1), ++shown) {
        const std::string text = manual.substr(at + 8, manual.find("```", at + 8) - at - 8);
        CHECK(fault(std::regex_replace(text, std::regex("\"lorenz.csv"), "\"models/lorenz.csv")) ==
              "(it was not refused)");
    }
    CHECK(shown >= 2);
}

TEST_CASE("automatic framing holds the model whole, and fills the picture one way") {
    const Words glance{"image.transparent=true", "image.samples=2", "image.integrator=ao", "image.filter=box"};
    for (const Words& view : {Words{"image.size=[160,120]"}, Words{"image.size=[60,160]", "camera.fov=80"},
                              Words{"image.size=[160,60]", "camera.type=orthographic"},
                              Words{"image.size=[100,100]", "camera.elevation=90", "object.0.scale=1e-4",
                                    "object.0.translate=[1e3,0,0]"}}) {
        for (const char* name : {"teapot", "hilbert", "torus"}) {
            const Image image = render(name, glance + view);
            const Eigen::AlignedBox2i box = inked(image);
            INFO(name << " " << view.back());
            CHECK(Eigen::AlignedBox2i(Eigen::Vector2i(1, 1),
                                      Eigen::Vector2i(image.header.width - 2, image.header.height - 2))
                      .contains(box));
            CHECK(std::max(1.0 * box.sizes().x() / image.header.width,
                           1.0 * box.sizes().y() / image.header.height) > 0.75);
        }
    }
}

TEST_CASE("a flat system is seen face on, and a view along up renders") {
    const Image image = render(
        "[[object]]\ntype = \"ifs\"\nrotate = [70, 0, 30]\niterations = 5\n"
        "maps = [[0.5,0,0,0.5,0,0], [0.5,0,0,0.5,1,0], [0.5,0,0,0.5,0,1], [0.5,0,0,0.5,1,1]]\n",
        {"image.size=[120,90]", "image.samples=4", "image.transparent=true", "image.filter=box"});
    CHECK(std::abs(inked(image).sizes().x() - inked(image).sizes().y()) <= 1);
    CHECK(mean_of(image, 3) > 0.5);
    CHECK(mean_of(render(curves, {"camera.position=[0,0,5]", "image.size=[40,30]", "image.transparent=true"}),
                  3) > 0.05);
}

TEST_CASE("color_by takes its colours from the palette") {
    const Words flat{"image.size=[64,64]",
                     "image.samples=1",
                     "image.layers=albedo",
                     "image.filter=box",
                     "object.0.palette=[[1,0,0],[0,0,1]]",
                     "object.0.radius=0.05"};
    const Image orders = render(curves, flat + Words{"object.0.color_by=order", "object.0.orders=[1,2]"});
    const int red = orders.channel("albedo.R");
    CHECK(mean_of(orders, red + 1) == 0);
    CHECK(mean_of(orders, red + 2) / mean_of(orders, red) == Approx(7.5 / 3).epsilon(0.2));
    const Image heights = render(curves, flat + Words{"object.0.color_by=height", "object.0.orders=[5,5]"});
    CHECK(heights.pixel(32, 8)[red + 2] > 0.7);
    CHECK(heights.pixel(32, 56)[red] > 0.7);
}

TEST_CASE("control groups limit the threads and the memory") {
    const Workspace workspace;
    write_file("v2/a/cpu.max", "150000 100000\n");
    write_file("v2/a/b/cpu.max", "max 100000\n");
    write_file("v2/a/b/memory.max", "4096\n");
    CHECK(group_limits("0::/a/b\n", "v2").processors == 1.5);
    CHECK(group_limits("0::/a/b\n", "v2").memory_bytes == 4096);
    write_file("v1/cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
    write_file("v1/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    CHECK(group_limits("4:cpu,cpuacct:/unmounted\n3:memory:/\n", "v1").processors == 3);
    CHECK(group_limits("3:memory:/\n", "v1").memory_bytes == infinity);
}

}  // namespace filigree::test
