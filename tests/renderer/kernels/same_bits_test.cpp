#include <algorithm>

#include "tests/support/kernel_test.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

KERNEL_TEST(render_same_bits, "a picture has the bits that the plain kernels give it") {
    const Words lights{
        "light.0={type=\"sun\", direction=[1,-2,3], angle=8}", "light.1={type=\"environment\", strength=0.3}",
        "light.2={type=\"point\", position=[4,-4,6], strength=30}",
        "light.3={type=\"area\", position=[-4,-3,7], size=[3,2], strength=10}", "camera.headlight=0.3"};
    const Words beads{"object.0.iterations=3", "object.0.radius=0.1"};
    for (const auto& [scene, sets] : std::vector<std::pair<std::string, Words>>{
             {"teapot", beads + lights + Words{"image.samples=19"}},
             {"teapot", beads + Words{"object.0.material=glass", "camera.aperture=0.1", "image.samples=3"}},
             {"teapot", beads + Words{"object.0.material=rough",
                                      "materials.rough={type=\"glass\", roughness=0.4}", "image.samples=3"}},
             {"teapot", beads + lights + Words{"image.integrator=preview", "image.samples=1"}},
             {"teapot",
              {"object.0.iterations=4", "object.0.radius=0.1", "object.0.opacity=0.3", "image.samples=32"}},
             {"torus",
              {"object.0.orders=[1,2]", "object.0.radius=0.1", "object.0.material=gold", "image.denoise=true",
               "image.samples=16"}},
             {"menger", {"object.0.scale=[1,0.7,1.2]", "image.integrator=ao", "image.samples=5"}},
             {"zoom", {"object.0.material=mirror", "image.samples=2"}},
             {"sponge", {"object.0.iterations=5", "object.0.rotate=[10,0,20]", "image.samples=2"}}}) {
        INFO(scene << " " << sets.back());
        const Words small = sets + Words{"image.size=[27,19]", "image.exr_type=float"};
        const Image image = render(scene, small);
        REQUIRE(mean_of(image, 1) > 0.01);
        // The plain kernels are compared with those that would be used here.
        const bool is_plain = instruction_set() == InstructionSet::plain;
        const auto quickest = std::find_if(instruction_sets.rbegin(), instruction_sets.rend(), can_run);
        const ForcedInstructionSet other(is_plain ? *quickest : InstructionSet::plain);
        CHECK((render(scene, small).values == image.values));
    }
}

}  // namespace filigree::test
