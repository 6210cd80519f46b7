// Keys that take text, and the legend's switch, from every source.
#include "renderer/batch/vary.hpp"
#include "renderer/record/record.hpp"
#include "renderer/record/scene_text.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const std::string plain_yarn = "[[object]]\ntype = \"curves\"\n";

std::string label_in(const Description& scene) {
    return !scene.legend ? "(no legend)" : scene.legend->label.value_or("(no label)");
}

}  // namespace

TEST_CASE("legend = true is the empty table, in any order and from any source") {
    const std::string on = "legend = true\n", table = "[legend]\nlabel = \"T\"\n";
    const std::string keyed_label = "[[keyframe]]\nat = 0\nset = {\"legend.label\" = \"T\"}\n",
                      keyed_on = "[[keyframe]]\nat = 0\nset = {legend = true}\n";
    const std::vector<std::pair<std::string, Words>> ways{
        {plain_yarn, {"legend=true", "legend.label=T"}},
        {plain_yarn, {"legend.label=T", "Legend=yes"}},
        {plain_yarn, {"legend=1", "legend.label=T", "legend=on"}},
        {plain_yarn, {"legend=false", "legend.label=T"}},
        {source_file("scenes/models/lorenz.csv").string(), {"legend.label=T", "legend=true"}},
        {on + plain_yarn, {"legend.label=T"}},
        {table + plain_yarn, {"legend=true"}},
        {on + table + plain_yarn, {}},
        {"legend.label = \"T\"\n" + on + plain_yarn, {}},
        {on + plain_yarn + keyed_label, {}},
        {plain_yarn + keyed_label, {"legend=true"}},
        {table + plain_yarn + keyed_on, {}}};
    for (const auto& [scene, sets] : ways) {
        INFO(scene << shell_command(sets));
        CHECK(label_in(describe(scene, sets)) == "T");
    }
    CHECK(label_in(describe(plain_yarn + keyed_on)) == "(no label)");
    for (const std::string& scene : {table + plain_yarn, plain_yarn + keyed_label, plain_yarn + keyed_on})
        CHECK(label_in(describe(scene, {"legend=false"})) == "(no legend)");
    CHECK_HAS(refusal([&] { describe("legend = false\n" + table + plain_yarn); }),
              "scene.toml:1: legend must be");
    CHECK_HAS(refusal([&] {
                  describe(plain_yarn, {"legend=3", "legend.label=T"});
              }),
              "legend is a single value");
    CHECK(describe(plain_yarn, {"inset=false", "inset.0.zoom=3"}).insets.size() == 1);

    Scene scene = scene_of(plain_yarn);
    for (const Value& state : {Value(), Value(false), Value(true)}) {
        scene.set("legend", state);
        scene.set("legend.label", "T");
        scene.set("legend", true);
        CHECK(label_in(scene.describe()) == "T");
    }
}

TEST_CASE("a key of text takes the text as it was typed") {
    for (const std::string text : {"[m/s]", "1.50", "[m/s] at 3 m", "{a", "[1, 2]", "{x = 1}", "1e3", "0x10",
                                   "+5", "true", "5 # of them"}) {
        CHECK(label_in(describe(plain_yarn, {"legend.label=" + text})) == text);
        CHECK(describe(plain_yarn, {"description=" + text}).description == text);
    }
    CHECK(label_in(describe(plain_yarn, {"legend.label=\"1.50\""})) == "1.50");
    CHECK(label_in(describe(plain_yarn, {"legend={label=1.50, position=bottom}"})) == "1.50");
    CHECK(label_in(describe(plain_yarn, {"legend={label=[m/s]}"})) == "[m/s]");
    CHECK(label_in(describe("[legend]\nlabel = 1.50 # metres\n" + plain_yarn)) == "1.50");
    CHECK(
        label_in(
            scene_of(plain_yarn).with({parse_variations("legend.label=1.50,[m, s]")[1].change()}).describe()) ==
        "[m, s]");
    CHECK(label_in(scene_of(plain_yarn).with({{"legend.label", 2.5}}).describe()) == "2.5");
    CHECK_HAS(scene_record(describe(plain_yarn, {"object.0.curve.axiom=[+F]F"})), "\"[+F]F\"");

    const Scene keyed = scene_of(plain_yarn +
                                 "[[keyframe]]\nat = 0\nlegend.label = 1.50\n"
                                 "[[keyframe]]\nat = 1\nlegend.label = 2.50\n");
    CHECK(label_in(keyed.at(0.5).describe()) == "1.50");
    CHECK(label_in(scene_of(scene_file_text(keyed.describe(), {})).at(1).describe()) == "2.50");

    for (const std::string key : {"camera.position", "image.layers", "camera.zoom", "camera", "materials.a"})
        CHECK_HAS(refusal([&] { describe(plain_yarn, {key + "=[1, 2"}); }), "cannot read '[1, 2'");
}

}  // namespace filigree::test
