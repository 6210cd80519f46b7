// Takes a description to a Shot, keeping geometry and hierarchies for as long as later descriptions still use
// them.
#pragma once

#include "renderer/platform/session.hpp"
#include "renderer/shade/shot.hpp"

namespace filigree {

/// How a picture stands in a series.
struct Pose {
    bool turning = false;  ///< Whether framing must hold the model through a whole turn.
    double degrees = 0;    ///< How far the model has turned, anticlockwise from above.
};

/// A floor's height in the world.
double floor_height(const ObjectSettings& floor, const Extent& scene);

class Stage {
public:
    explicit Stage(Session& session) : session_(session) {}

    /// Generates what is missing, after checking that all of it and `other_bytes` fit in memory.
    std::vector<std::shared_ptr<const Body>> bodies(const Description& scene, double other_bytes);
    /// Where the scene's geometry is. Several may be added up, to frame a series alike.
    Extent measure(const Description& scene, double other_bytes);
    /// Where the geometry of all the scenes of a series is. The first one's is kept.
    Extent measure_series(int count, const std::function<Description(int)>& scene_at, double other_bytes);

    /// What the environment maps that `measure` has read take.
    double environment_bytes() const;
    /// The camera and floors go by `extent`. The Shot is good until the next call.
    Shot shoot(const Description& scene, const Extent& extent, const Pose& pose, double other_bytes);

private:
    struct Entry {
        std::shared_ptr<const Body> body;
        std::shared_ptr<const Body> recut;  // What is traced in its place, for pieces no finer than `finest`.
        double finest = -1;
        std::array<std::shared_ptr<Shape>, 3> shapes;  // By Use.
    };

    std::shared_ptr<Shape> shape_of(const ObjectSettings& object, Use use, const View& still);

    std::shared_ptr<const EnvironmentMap> environment(const LightSettings& light);
    void add_light(Lighting& lighting, LightSettings light, const Affine& turn, double degrees);

    Session& session_;
    std::map<std::string, Entry> entries_;  // By geometry_record.
    std::map<std::uint64_t, std::shared_ptr<const EnvironmentMap>> environments_;
};

}  // namespace filigree
