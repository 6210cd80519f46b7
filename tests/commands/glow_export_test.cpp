#include <nlohmann/json.hpp>

#include <cstring>

#include "tests/support/meshes.hpp"

namespace filigree::test {
namespace {

nlohmann::json gltf_of_lamp(const Words& sets) {
    const std::string lamp =
        "[materials.lamp]\ntype = \"emissive\"\n[[object]]\ntype = \"curves\"\norders = [1, 2]\nradius = 0.05\n"
        "material = \"lamp\"\n";
    Session session;
    export_scene({scene_of(lamp, sets), {"a.glb"}, 6}, session);
    const std::string bytes = bytes_of("a.glb");
    std::uint32_t size = 0;
    std::memcpy(&size, bytes.data() + 12, sizeof size);
    return nlohmann::json::parse(bytes.substr(20, size));
}

}  // namespace

TEST_CASE("a glowing object glows in its own colours in a GLB file") {
    const Workspace workspace;
    using Json = nlohmann::json;
    const Json plain = gltf_of_lamp({"object.0.color=[1,0.5,0]", "materials.lamp.strength=0.5"});
    CHECK(plain["materials"][0]["emissiveFactor"] == Json{0.5, 0.25, 0});

    const Json bright = gltf_of_lamp({"materials.lamp.color=[16,8,4]", "materials.lamp.strength=2"});
    CHECK(bright["materials"][0]["emissiveFactor"] == Json{1, 0.5, 0.25});
    CHECK(bright["materials"][0]["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] == 32);
    CHECK(bright["extensionsUsed"] == Json::array({"KHR_materials_emissive_strength"}));

    const Json two = gltf_of_lamp({"object.0.color_by=order", "object.0.palette=[[1,0,0],[0,0,1]]"});
    REQUIRE(two["materials"].size() == 2);
    CHECK(two["materials"][0]["emissiveFactor"] == Json{1, 0, 0});
    CHECK(two["materials"][1]["emissiveFactor"] == Json{0, 0, 1});

    const Json ramp = gltf_of_lamp({"object.0.color_by=position", "object.0.orders=4"});
    CHECK(ramp["materials"].size() > 32);
    CHECK(ramp["materials"].size() <= 256);
    const auto corners_in = [](const Json& gltf) {
        int count = 0;
        for (const Json& primitive : gltf["meshes"][0]["primitives"])
            count += gltf["accessors"][primitive["indices"].get<int>()]["count"].get<int>();
        return count;
    };
    CHECK(corners_in(ramp) == corners_in(gltf_of_lamp({"object.0.orders=4"})));
}

}  // namespace filigree::test
