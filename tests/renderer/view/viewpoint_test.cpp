#include "renderer/view/viewpoint.hpp"
#include "primitives/base/random.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/view/adjusted_scene.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {

namespace {

/// In shares of the picture.
Vec2 place_in(const View& view, const Vec3& point) {
    const Vec3 offset = point - view.position;
    const double pixel = view.pixel_size(offset.dot(view.forward));
    return {0.5 + offset.dot(view.right) / pixel / view.size[0],
            0.5 - offset.dot(view.up) / pixel / view.size[1]};
}

/// A scene as the live view holds it, with the shot that its flags give.
struct Viewed {
    AdjustedScene scene;
    Session session = {};
    SceneBuilder scene_builder{session};
    Extent extent = scene_builder.measure(scene.describe(), 0);
    RenderScene built = scene_builder.build(scene.describe(), extent, {}, 0);

    const View& view() const { return built.camera.view(); }
    template <class Move>
    void move(const Move& gesture) {
        Viewpoint viewpoint(view(), view_target(scene.describe().camera, extent, false),
                            extent.core().diagonal().norm());
        gesture(viewpoint);
        scene.move_camera(viewpoint.overrides());
        built = scene_builder.build(scene.describe(), extent, {.draft = true}, 0);
    }
};

}  // namespace

TEST_CASE("zooming keeps what is under the pointer in its place, to a billion times") {
    for (const char* type : {"perspective", "orthographic"}) {
        INFO(type);
        Viewed viewed{
            {{"teapot", {{"object.0.iterations", "limit"}, {"camera.type", type}, {"image.size", "[200,100]"}}},
             {}}};
        const Ray ray = viewed.built.camera.centre_ray(89, 59);
        const Vec3 point = ray.at(viewed.built.world.first_hit(ray).distance);
        const Vec2 place(89.5 / 200, 59.5 / 100);
        const auto pixel = [&] {
            return viewed.view().pixel_size((point - viewed.view().position).dot(viewed.view().forward));
        };
        const double first = pixel();
        for (int step = 1; step <= 9; ++step) {
            viewed.move([&](Viewpoint& viewpoint) { viewpoint.zoom(place, 10, &viewed.built.world); });
            if (step > 3) continue;
            CHECK((place_in(viewed.view(), point) - place).norm() < 1e-6);
            CHECK(first / pixel() == Approx(std::pow(10, step)).epsilon(0.02));
        }
        const Hit hit = viewed.built.world.first_hit(viewed.built.camera.centre_ray(89, 59));
        CHECK(hit.object == 0);
        CHECK(first / viewed.view().pixel_size(hit.distance) == Approx(1e9).epsilon(0.1));
    }
}

TEST_CASE("the model follows a drag, and the camera stays upright") {
    Viewed viewed{{{"teapot", {{"object.0.iterations", "2"}, {"image.size", "[200,100]"}}}, {}}};
    viewed.move([](Viewpoint&) {});
    const Vec3 target = *viewed.scene.describe().camera.look_at;
    const Vec3 front = target - 0.5 * viewed.view().forward;
    viewed.move([](Viewpoint& viewpoint) { viewpoint.orbit({0.1, 0.05}); });
    CHECK((place_in(viewed.view(), front).array() > 0.501).all());
    viewed.move([](Viewpoint& viewpoint) { viewpoint.pan({0.2, -0.1}); });
    CHECK((place_in(viewed.view(), target) - Vec2(0.6, 0.4)).norm() < 1e-9);
    Random random(7);
    for (int i = 0; i < 20; ++i) {
        viewed.move([&](Viewpoint& viewpoint) {
            viewpoint.orbit({4 * random.uniform() - 2, 4 * random.uniform() - 2});
        });
        CHECK(std::abs(viewed.view().right.z()) < 1e-9);
        CHECK(viewed.view().up.z() > 0);
    }
}

TEST_CASE("a copied camera has few digits, and keeps the view within a tenth of a pixel") {
    for (const char* type : {"perspective", "orthographic"}) {
        Viewed viewed{
            {{"teapot", {{"object.0.iterations", "limit"}, {"camera.type", type}, {"image.size", "[400,300]"}}},
             {}}};
        // The camera's longest number may have so many digits, after each of these zooms.
        for (const auto& [zoom, most_digits] : {std::pair(1, 6), {1000, 9}, {1000, 12}}) {
            INFO(type << ", " << most_digits);
            std::vector<Override> brief;
            viewed.move([&, factor = zoom](Viewpoint& viewpoint) {
                viewpoint.zoom({0.45, 0.59}, factor, &viewed.built.world);
                viewpoint.orbit({0.013, 0.007});
                brief = viewpoint.rounded(0.1, &viewed.built.world).overrides();
            });
            for (const Override& key : brief) {
                for (std::string number : split_items(key.value)) {
                    number = number.substr(0, number.find('e'));
                    std::erase_if(number, [](char c) { return c == '-' || c == '.'; });
                    number.erase(0, number.find_first_not_of('0'));
                    CHECK(std::ssize(number) <= most_digits);
                }
            }
            AdjustedScene copied = viewed.scene;
            copied.move_camera(brief);
            const View view = frame_view(copied.describe().camera, viewed.extent, {400, 300}, false);
            double worst = 0;
            for (int i = 0; i < 100; ++i) {
                const Ray ray = viewed.built.camera.centre_ray(i % 10 * 44, i / 10 * 33);
                const Hit hit = viewed.built.world.first_hit(ray);
                if (hit.object != 0) continue;
                const Vec3 point = ray.at(hit.distance);
                const Vec2 moved = place_in(view, point) - place_in(viewed.view(), point);
                worst = std::max(worst, moved.cwiseProduct(Vec2(400, 300)).norm());
            }
            CHECK(worst > 0);
            CHECK(worst <= 0.1);
        }
    }
}

TEST_CASE("an action is read or refused, and none reaches a key but the controls'") {
    CHECK(std::get<action::Edit>(parse_action(R"({"do":"edit","object":2,"key":"orders","value":"[1,3]"})"))
              .key == "object.2.orders");
    for (const char* text :
         {"", "[]", R"({"do":"reload"})", R"({"do":"orbit","x":"1","y":0})", R"({"do":"seek","at":1e999})",
          R"({"do":"headlight","on":"yes"})", R"({"do":"zoom","x":0,"y":0,"factor":0})",
          R"({"do":"edit","object":0,"key":"file","value":"a"})",
          R"({"do":"edit","object":0,"key":"radius","value":"{file='a'}"})"}) {
        INFO(text);
        CHECK_THROWS_AS(parse_action(text), InputError);
    }
}

}  // namespace filigree::test
